"""A datasheet's limits, and the checks of a chain against them."""

from .._guards import ANY_LARGE, number, spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    PerChip = float | Sequence[float]
    Pair = tuple[float, float]

_UNKNOWN = (ANY_LARGE, ANY_LARGE)


class Limits:
    """A datasheet's figures. Each pair is for a VDD of 5 V, then of 3.3 V.

    Leave out a limit that no document gives, and nothing is refused for it.
    """

    def __init__(
        self,
        *,
        clk_pulse_ns: "tuple[int, int]",
        vr_ext: float = 0,  # without it, `rext` is refused
        ratio: float = 0,  # Iout = vr_ext / Rext x ratio x gain
        iout_ma: "Pair" = _UNKNOWN,
        clk_mhz: "Pair" = _UNKNOWN,
        chain_mhz: "Pair" = _UNKNOWN,  # several chips are clocked no faster, whatever is asked
        gclk_mhz: "Pair" = _UNKNOWN,
        multiplied_gclk_mhz: "Pair" = _UNKNOWN,
        shortest_oe_ns: "tuple[int, int]" = (400, 400),
    ) -> None:
        self.volts, self.iout_ma = vr_ext * ratio, iout_ma
        self.clk_mhz, self.clk_pulse_ns, self.shortest_oe_ns = clk_mhz, clk_pulse_ns, shortest_oe_ns
        self.gclk_mhz, self.multiplied_gclk_mhz = gclk_mhz, multiplied_gclk_mhz
        self.chain_mhz = chain_mhz


class Rating:
    """The limits of a chain with `count` Rexts, at its supply. Making one checks its clock."""

    def __init__(
        self, chip: str, limits: Limits, hz: int, vdd: float, rext: "PerChip | None", count: int
    ) -> None:
        self._name, self._limits = chip, limits
        self.supply = supply = int(number("vdd", vdd, 3.0, 5.5) < 4.5)
        """Which of each pair applies."""
        self.iout_ma, self.pulse_ns = limits.iout_ma[supply], limits.clk_pulse_ns[supply]
        self.shortest_oe_ns = limits.shortest_oe_ns[supply]
        self.check_rate("baudrate", hz, limits.clk_mhz)
        if rext is not None and not limits.volts:
            raise ValueError(
                "no document gives %s's current from Rext: leave out rext=, and measure the "
                "current; or, for a panel, name its chip=" % chip
            )
        ohms = [] if rext is None else spread("rext", rext, count)
        self.full_ma = [1000 * limits.volts / number("rext", each, 1, 1_000_000) for each in ohms]
        """The current that each Rext sets at a gain of 1; or nothing, without `rext`."""

    def top_hz(self, chips: int) -> int:
        """The fastest CLK for a lane of that many."""
        limits, supply = self._limits, self.supply
        mhz = min(limits.clk_mhz[supply], limits.chain_mhz[supply] if chips > 1 else ANY_LARGE)
        return int(min(mhz, 500 / self.pulse_ns) * 1_000_000)

    def _refuse(self, name: str, value: float, highest: float, cure: str) -> None:
        if value > highest:
            raise ValueError(
                "%s is %g, above the %d that %s allows at this vdd: %s"
                % (name, value, highest, self._name, cure)
            )

    def check_rate(self, name: str, hz: float, mhz: "Pair") -> None:
        self._refuse(name, hz, mhz[self.supply] * 1_000_000, "ask for less")

    def check_current(self, currents: "list[float]", cure: str = "fit a larger rext") -> None:
        self._refuse("the current in mA", max(currents + [0]), self.iout_ma, cure)

    def known_ma(self) -> "list[float]":
        if not self.full_ma:
            raise ValueError("the current is unknown: pass rext= (in ohms) to the constructor")
        return self.full_ma
