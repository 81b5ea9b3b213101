"""The classes of the chips that are only a record in the catalogue, each made on first use."""

from .catalogue import named
from .common.onoff import OnOffDriver
from .record import Chip


class _Plain(OnOffDriver):
    _CHIP: Chip

    def _restore_chips(self) -> None:
        if self._CHIP.start:
            from .set_up import set_up

            set_up(self._CHIP, self._send, self.lanes, self.chips)


def __getattr__(name: str) -> type:
    chip = named(name)
    if not chip or chip.home:
        raise AttributeError("no plain chip is called " + name)
    facts: dict[str, object] = {"_CHIP": chip, "_LIMITS": chip.limits}
    facts.update(_DATA_LATCH=chip.latch, _CLOCKED_LATCH=chip.clocked_latch)
    globals()[name] = kind = type(name, (_Plain,), facts)
    return kind
