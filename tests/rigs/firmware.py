"""The stock firmware images that the emulators boot. Run this file to download them."""

import hashlib
import sys
import urllib.request
from dataclasses import dataclass
from pathlib import Path

CACHE = Path.home() / ".cache" / "rp2040py"


@dataclass(frozen=True)
class Firmware:
    url: str
    sha256: str
    cache: Path = CACHE

    @property
    def path(self):
        return self.cache / self.url.rpartition("/")[2]

    @property
    def missing_reason(self):
        return f"{self.path.name} is not in {self.cache}: run `make firmware`"

    def skip_if_missing(self):
        """Skip the calling test or fixture: tests never download."""
        import pytest  # Here, so that downloading needs nothing installed.

        if not self.path.exists():
            pytest.skip(self.missing_reason)

    def download(self):
        """Fetch the image unless an intact copy is cached. A wrong checksum keeps nothing."""
        if self.path.exists() and self._is_intact(self.path.read_bytes()):
            return
        with urllib.request.urlopen(self.url, timeout=60) as response:
            image = response.read()
        if not self._is_intact(image):
            raise ValueError(f"its SHA-256 is not {self.sha256}")
        self.cache.mkdir(parents=True, exist_ok=True)
        partial = self.path.with_suffix(".part")
        partial.write_bytes(image)
        partial.replace(self.path)

    def _is_intact(self, image):
        return hashlib.sha256(image).hexdigest() == self.sha256


MICROPYTHON = Firmware(
    "https://micropython.org/resources/firmware/RPI_PICO-20250415-v1.25.0.uf2",
    "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864",
)
MICROPYTHON_PICO_W = Firmware(
    "https://micropython.org/resources/firmware/RPI_PICO_W-20250415-v1.25.0.uf2",
    "d03ed810bacefd6aa2463d4826597d7f8db94710865d8bf67b3de66087507b10",
)
MICROPYTHON_PICO2 = Firmware(
    "https://micropython.org/resources/firmware/RPI_PICO2-20250415-v1.25.0.uf2",
    "c557a32170bda75404f65a7376d9dce42b74c3c1c847b008065dceb532cd4699",
)
CIRCUITPYTHON = Firmware(
    "https://downloads.circuitpython.org/bin/raspberry_pi_pico/en_US/"
    "adafruit-circuitpython-raspberry_pi_pico-en_US-9.1.4.uf2",
    "ab80f5d226f2c2f86cf991feb6cd75e3e5d2068244acf67ca08a8cd133d118ad",
)


def main():
    for firmware in (MICROPYTHON, MICROPYTHON_PICO_W, MICROPYTHON_PICO2, CIRCUITPYTHON):
        try:
            firmware.download()
        except (OSError, ValueError) as error:
            sys.exit(f"Could not get {firmware.url}: {error}")
        print(firmware.path)


if __name__ == "__main__":
    main()
