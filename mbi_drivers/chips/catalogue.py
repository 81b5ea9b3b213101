"""Every chip, as a record. `make manifest` writes the exports and the manual's table from these."""

from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

ON_OFF, PWM, SCAN = "on/off", "PWM", "scan"


class Chip:
    def __init__(
        self,
        name: str,
        family: str,
        home: str = "",  # the file in chips/ that has its class. A plain on/off chip needs none
        defaults: "tuple[int, ...]" = (),  # the power-on words of the registers that can be read
        *,
        hub75: bool = False,
        has_gain: bool = False,
        limits: "Limits | None" = None,  # here, not in the class, if it lights with no command
    ) -> None:
        self.name, self.family, self.home, self.defaults = name, family, home, defaults
        self.hub75, self.has_gain, self.limits = hub75, has_gain or family != ON_OFF, limits

    def driver(self) -> "Any":
        """Its class, which this loads."""
        home = "mbi_drivers.chips." + (self.home or "plain")
        return getattr(__import__(home, None, None, (self.name,)), self.name)


def chips() -> "Iterator[Chip]":
    """One at a time, so that the heap holds only the record that is in use."""
    limits = Limits(
        vr_ext=1.26, ratio=15, iout_ma=(90, 90), clk_mhz=(25, 25), clk_pulse_ns=(20, 20)
    )
    yield Chip("MBI5026", ON_OFF, "mbi5026", hub75=True, limits=limits)
    yield Chip("MBI5034", ON_OFF, "mbi5034", (0x716B,), hub75=True, has_gain=True)
    yield Chip("MBI5037", ON_OFF, "mbi5037", (0x4800,), hub75=True)
    yield Chip("MBI5039", ON_OFF, "mbi5039", (0x716B,), hub75=True, has_gain=True)
    limits = Limits(
        vr_ext=1.23,
        ratio=15,
        iout_ma=(25, 10),
        clk_mhz=(25, 18),
        clk_pulse_ns=(20, 20),
        shortest_oe_ns=100,  # unknown: this is MBI5324's
    )
    yield Chip("MBI5124", ON_OFF, "mbi5124", hub75=True, limits=limits)
    yield Chip("MBI5168", ON_OFF, "mbi5168")
    yield Chip("MBI5169", ON_OFF, "mbi5169")
    yield Chip("MBI5324", ON_OFF, "mbi5324")
    yield Chip("MBI5030", PWM, "mbi5030", (0x02AC,))
    yield Chip("MBI5042", PWM, "mbi5042", (0x02B0,))
    yield Chip("MBI5043", PWM, "mbi5043", (0x02B0,))
    yield Chip("FM6353", SCAN, "icn2053", hub75=True)
    yield Chip("ICN2053", SCAN, "icn2053", hub75=True)
    yield Chip("ICND2153", SCAN, "icn2053", hub75=True)
    yield Chip("MBI5151", SCAN, "mbi5151", (0x032B, 0x1410), hub75=True)
    yield Chip("MBI5152", SCAN, "mbi5152", (0x032B, 0x1410), hub75=True)
    yield Chip("MBI5153", SCAN, "mbi5153", (0x032B, 0x1010), hub75=True)
    yield Chip("MBI5252", SCAN, "mbi5252", (0x032B, 0x1010), hub75=True)


def find(marking: object) -> "Chip | None":
    """In any letter case, and with or without the letters that name the package."""
    text = str(marking).strip().upper().replace("ICND", "ICN")  # the maker uses both
    if text.startswith("ICN2153S"):
        raise ValueError(
            "chip %r is not supported: with the S, its protocol is not ICND2153's" % (marking,)
        )
    for chip in chips():
        stem = chip.name.replace("ICND", "ICN")
        if text.startswith(stem) and not text[len(stem) :][:1].isdigit():
            return chip
    return None


def find_for_hub75(marking: object) -> Chip:
    chip = find(marking)
    if not (chip and chip.hub75):
        names = ", ".join(sorted([each.name for each in chips() if each.hub75]))
        raise ValueError("chip %r is not supported. These are: %s" % (marking, names))
    return chip


def limits_of(name: str) -> "Any":
    return next(chip.limits for chip in chips() if chip.name == name)
