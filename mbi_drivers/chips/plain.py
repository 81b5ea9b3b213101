"""The classes of the chips that are only a record in the catalogue, each made on first use."""

from .catalogue import find
from .common.onoff import OnOffDriver


def __getattr__(name: str) -> type:
    chip = find(name)
    if not chip or chip.home or chip.name != name:
        raise AttributeError("no plain chip is called " + name)
    globals()[name] = kind = type(name, (OnOffDriver,), {"_LIMITS": chip.limits})
    return kind
