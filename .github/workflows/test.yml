name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: "20"
      # The download is checked against its SHA-256, so a stale cache does no harm.
      - uses: actions/cache@v4
        with:
          path: ~/.cache/rp2040py
          key: firmware-${{ hashFiles('tests/rigs/firmware.py') }}
      - name: Install sigrok-cli to open our VCD files, and qemu-user to run the Xtensa kernels
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends sigrok-cli qemu-user
      - run: make firmware test
