"""Every chip, as a record. `make manifest` writes the exports and the manual's table from these."""

from .._guards import ANY_LARGE
from .limits import Limits
from .record import GENERIC, ON_OFF, PWM, SCAN, Chip, plain

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

# Plain shift registers, of which no figure is known.
_PLAIN = (
    " MBI5020 MBI5023 MBI5024 MBI5035B MBI5120 ICN2025 ICN2026 SM16016 SM16106 SM16126 SM16206"
    " SM16208 SM16306 DP3216 DP5020B DP5220 SUM2016 RUL6020 RUL6022"
)


def chips() -> "Iterator[Chip]":
    """One at a time, so that the heap holds only the record that is in use."""
    for name in (GENERIC + _PLAIN).split():
        yield plain(name)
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
        shortest_oe_ns=(65, 70),
    )
    yield Chip("MBI5124", ON_OFF, "mbi5124", hub75=True, limits=limits)
    yield Chip("MBI5168", ON_OFF, "mbi5168")
    yield Chip("MBI5169", ON_OFF, "mbi5169")
    yield Chip("MBI5324", ON_OFF, "mbi5324")
    yield from _other_makers()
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


def _other_makers() -> "Iterator[Chip]":
    """Their on/off chips. Every datasheet of these asks for 20 ns pulses on CLK, so 25 MHz."""

    def figures(volts: float, ma: "Any", oe_ns: int, chain_mhz: int = 25) -> Limits:
        """`volts` is Iout x Rext."""
        return Limits(
            vr_ext=volts,
            ratio=1,
            iout_ma=ma or (ANY_LARGE, ANY_LARGE),
            clk_pulse_ns=(20, 20),
            chain_mhz=(chain_mhz, chain_mhz),
            shortest_oe_ns=(oe_ns, oe_ns),
        )

    def chip(name: str, limits: Limits, **more: "Any") -> Chip:
        return Chip(name, ON_OFF, hub75=True, limits=limits, **more)

    yield chip("FM6124", figures(1.191 * 15, (32, 25), 30))
    yield chip("ICN2037", figures(1.232 * 15, (45, 30), 60))
    yield chip("DP5125", figures(0, None, 40, chain_mhz=17))
    yield chip("JXI5020", figures(1.24 * 15, (45, 30), 100, chain_mhz=16))  # LE holds for 30 ns
    start: Any = (11, 0x7FFF), (12, 0x0040)
    for name, volts in (("FM6126A", 1.23), ("ICN2038S", 1.24)):
        yield chip(name, figures(volts * 15, (45, 25), 40), start=start, latch=3, clocked_latch=3)
    # No times are known for these two.
    start = (11, 0xFFCE), (12, 0xE062), (10, 0x5F00)
    yield chip("FM6127", figures(0, None, 100, chain_mhz=16), start=start, clocked_latch=0)
    start = (3, 0), (11, 0x00FF), (12, 0xFF00)
    yield chip("DP3246", figures(17.6, None, 100, 16), start=start, latch=3, clocked_latch=3)


def named(name: object) -> "Chip | None":
    for chip in chips():
        if chip.name == name:
            return chip
    return None


def find(marking: object) -> "Chip | None":
    """By what is printed on the chip. Raises ValueError for one that is known not to work."""
    chip = named(marking)
    if chip:
        return chip
    from .markings import name_of

    return named(name_of(marking, [each.name for each in chips()]))


def find_for_hub75(marking: object) -> Chip:
    chip = find(marking)
    if not (chip and chip.hub75):
        from .markings import not_in_panels

        raise not_in_panels(marking, bool(chip))
    return chip


def limits_of(name: str) -> "Any":
    chip = named(name)
    return chip and chip.limits
