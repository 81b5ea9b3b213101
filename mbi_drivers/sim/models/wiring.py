"""A checked description of one chain and the pins that it is wired to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..pin import Pin
from ..rows import Rows
from ..spec import Limits, Spec


@dataclass(frozen=True)
class Wiring:
    name: str
    spec: Spec
    chips: int
    sdi: tuple[Pin, ...]
    clk: Pin
    le: Pin
    sdo: tuple[Pin | None, ...]
    oe: tuple[Pin | None, ...]  # as the chips see it, one for each colour group; None is grounded
    oe_wires: tuple[Pin | None, ...]  # as the controller drives it, before any inverter
    oe_active: int
    gclk: Pin | None
    rows: Rows | None
    row_pins: tuple[Pin, ...]
    lines: int | None
    rext: tuple[float, ...] | None  # one for each colour group
    vdd: float
    commands: Mapping[str, int]
    order: tuple[int, ...]  # a chip's channels in the order that their bits are sent
    seed: int

    def __post_init__(self) -> None:
        spec = self.spec
        if self.chips < 1 or not self.sdi:
            raise ValueError("a chain needs at least one chip and one sdi pin")
        if len(self.sdo) not in (1, len(self.sdi)):
            raise ValueError(f"sdo has {len(self.sdo)} entries for {len(self.sdi)} lane(s)")
        if not 3.0 <= self.vdd <= 5.5:
            raise ValueError(f"vdd must be from 3.0 to 5.5 V, got {self.vdd}")
        if self.rext is not None and not all(ohms > 0 for ohms in self.rext):
            raise ValueError(f"rext must be above 0, got {self.rext}")
        if self.oe:  # on/off chips know nothing of rows, so they set no limit
            if self.rows is None and self.lines not in (None, 1):
                raise ValueError(f"{self.name} does not count lines, so lines needs rows too")
            if self.rows is not None and (self.lines is None or self.lines < 1):
                raise ValueError(f"these rows need lines of at least 1, got {self.lines}")
        elif self.lines is not None and not 1 <= self.lines <= spec.max_lines:
            raise ValueError(f"{self.name} scans 1 to {spec.max_lines} lines, got {self.lines}")
        if spec.family == "scan" and self.gclk is None:
            raise ValueError(f"{self.name} counts GCLK pulses, so it needs a gclk pin")
        if sorted(self.order) != list(range(spec.width)):
            raise ValueError(f"order must list each channel from 0 to {spec.width - 1} once")

    @property
    def limits(self) -> Limits:
        # Nothing is specified between 3.6 and 4.5 V, so the slower figures apply there.
        return self.spec.at_5v if self.vdd >= 4.5 else self.spec.at_3v3

    def command_names(self) -> dict[int, str]:
        """The command that each count gives, with the user's counts applied."""
        known, given = [*self.spec.commands, *self.spec.unknown_commands], self.commands.values()
        counts = {
            name: tuple(count for count in options if count not in given)
            for name, options in self.spec.commands.items()
        }
        for name, count in self.commands.items():
            if name not in known:
                raise ValueError(f"{self.name} has no command {name!r}; it has {known}")
            counts[name] = (count,)
        names: dict[int, str] = {}
        for name, options in counts.items():
            for count in options:
                if names.setdefault(count, name) != name:
                    raise ValueError(f"count {count} is given to both {names[count]} and {name}")
        return names
