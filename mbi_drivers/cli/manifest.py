"""Writes package.json, the file list for `mpremote mip install`. Run `make manifest`."""

import json

from .. import __version__
from .common.builds.sources import PACKAGE
from .common.builds.targets import micropython_modules

PATH = PACKAGE.parent / "package.json"


def manifest() -> str:
    """mip cannot choose by CPU, so every kernel goes. A board skips those it cannot compile."""
    urls = ",\n".join(f"    {json.dumps([name, name])}" for name in micropython_modules())
    return f'{{\n  "version": "{__version__}",\n  "urls": [\n{urls}\n  ]\n}}\n'


if __name__ == "__main__":
    PATH.write_text(manifest(), encoding="utf-8")
