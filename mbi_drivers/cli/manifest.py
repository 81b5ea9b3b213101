"""`make manifest`: writes package.json for `mpremote mip install`, and adds to shipped.txt."""

import json

from .. import __version__
from .builds.targets import PACKAGE, SHIPPED, all_modules, micropython_modules, shipped_modules

PATH = PACKAGE.parent / "package.json"


def manifest() -> str:
    """mip cannot choose by CPU, so every kernel goes. A board skips those it cannot compile."""
    urls = ",\n".join(f"    {json.dumps([name, name])}" for name in micropython_modules())
    return f'{{\n  "version": "{__version__}",\n  "urls": [\n{urls}\n  ]\n}}\n'


def unrecorded() -> str:
    """The lines that shipped.txt lacks."""
    folders: dict[str, list[str]] = {}
    for name in sorted(set(all_modules()) - shipped_modules().keys()):
        folder, _, stem = name.removesuffix(".py").rpartition("/")
        folders.setdefault(folder, []).append(stem)
    return "".join(f"{__version__} {name}/ {' '.join(stems)}\n" for name, stems in folders.items())


if __name__ == "__main__":
    PATH.write_text(manifest(), encoding="utf-8")
    SHIPPED.write_text(SHIPPED.read_text() + unrecorded())
