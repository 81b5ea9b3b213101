"""`make manifest`: writes every list that follows from the modules and the catalogue."""

import json
import re
from pathlib import Path

from .. import __version__
from ..chips import catalogue, record
from .builds.targets import PACKAGE, SHIPPED, all_modules, micropython_modules, shipped_modules

PATH = PACKAGE.parent / "package.json"
_LIST = re.compile(
    r"(?:(?<=writes these\.\n)|(?<=writes these\. -->\n)).*?(?=^[ #<!-]*End of)", re.S | re.M
)
_FAMILIES = {
    record.ON_OFF: ("On or off", "[On/off chips](onoff-chips.md)"),
    record.PWM: ("PWM", "[PWM chips](mbi5030.md)"),
    record.SCAN: ("PWM, scanned rows", "[Scan chips](scan-chips.md)"),
}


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


def chip_lists() -> dict[Path, str]:
    """Each file that lists the chips, as it should be."""
    chips = sorted(catalogue.chips(), key=lambda chip: chip.name)
    chains = [chip for chip in chips if is_exported(chip)]
    homes = [f'    {chip.name}="{_home(chip)}",' for chip in chains]
    stubs = ["from .chips.common.onoff import OnOffDriver as _OnOffDriver"]
    stubs += [f"from .chips.{c.home} import {c.name} as {c.name}" for c in chains if c.home]
    stubs += [f"\nclass {chip.name}(_OnOffDriver): ..." for chip in chains if not chip.home]
    table = ["| Chips | Outputs | In `HUB75` | Page |", "|---|---|---|---|"]
    for family, (outputs, page) in _FAMILIES.items():
        names = [chip.name for chip in chains if chip.family == family]
        in_panels = [chip.name for chip in chains if chip.family == family and chip.hub75]
        which = "All" if in_panels == names else ", ".join(in_panels) or "None"
        table.append(f"| {', '.join(names)} | {outputs} | {which} | {page} |")
    lists = {"mbi_drivers/__init__.py": homes, "mbi_drivers/_exports.pyi": stubs}
    lists["docs/drivers.md"] = ["", *table, ""]
    return {PACKAGE.parent / name: _with_list(name, lines) for name, lines in lists.items()}


def is_exported(chip: record.Chip) -> bool:
    """Other makers' plain chips are known only to HUB75."""
    return bool(chip.home) or chip.name.startswith("MBI")


def _home(chip: record.Chip) -> str:
    """A board keeps one string for all the files that are named after their chips."""
    return "chips" if chip.home == chip.name.lower() else f"chips.{chip.home or 'plain'}"


def _with_list(name: str, lines: list[str]) -> str:
    before, after = _LIST.split((PACKAGE.parent / name).read_text(encoding="utf-8"))
    return before + "".join(line + "\n" for line in lines) + after


if __name__ == "__main__":
    for path, text in chip_lists().items():
        path.write_text(text, encoding="utf-8")
    PATH.write_text(manifest(), encoding="utf-8")
    SHIPPED.write_text(SHIPPED.read_text() + unrecorded())
