"""python -m benchmarks [name ...]: print the figures as Markdown tables."""

import sys
from importlib import import_module

from rigs.firmware import CIRCUITPYTHON, MICROPYTHON, MICROPYTHON_PICO_W

SUITES = (
    "decode",  # first, because a child's peak memory is never less than that of its parent
    "chains",
    "hardware",
    "circuitpython",
    "heap",
    "panels",
    "hub75",
    "text",
    "esp32",
    "images",
    "playing",
    "paced_panels",
    "circuitpython_panels",
    "instructions",
    "receive",
    "scaling",
    "preview",
)


def main(names):
    if unknown := set(names) - set(SUITES):
        sys.exit(f"no benchmark called {', '.join(unknown)}; there are {', '.join(SUITES)}")
    if not all(image.path.exists() for image in (MICROPYTHON, MICROPYTHON_PICO_W, CIRCUITPYTHON)):
        sys.exit("the firmware images are missing: run `make firmware`")
    for name in names or SUITES:
        where = "this computer" if name in ("decode", "preview") else "emulated"
        print(f"\n| {name} ({where}) | Result | Target |\n|---|---|---|")
        for row in import_module(f"benchmarks.{name}").run():
            value = f"{row.value:,.0f}" if row.value >= 100 else f"{row.value:.3g}"
            verdict = " MISSED" if row.missed else ""
            print(f"| {row.what} | {value} {row.unit} | {row.target}{verdict} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
