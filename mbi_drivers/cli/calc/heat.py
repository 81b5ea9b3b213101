"""Package dissipation, for the chips whose datasheets give the figures."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

JUNCTION_LIMIT, JUNCTION_ADVISED = 150, 125


class Figures(NamedTuple):
    packages: Mapping[str, float]  # junction to ambient, in degrees C per watt
    supply_ma: tuple[float, float]  # the highest listed with outputs on, at 5 V and at 3.3 V


FIGURES = {
    "MBI5030": Figures({"GF": 52.37, "GTS": 32.34, "GFN": 35.85}, (13, 13)),
    "MBI5169": Figures(
        {"CN": 64.35, "CD": 85.82, "CDW": 61.63, "CP": 94.91}
        | {"GN": 60.20, "GD": 70.14, "GDW": 68.67, "GP": 80.00},
        (15.5, 7.2),
    ),
    "MBI5252": Figures({"GP": 69.5, "GFN": 40.01}, (10, 9)),
    "MBI5324": Figures({"GLQ": 52.6}, (13, 12)),  # typical: no maximum is given
}


def allowed_watts(resistance: float, ambient: float, junction: float = JUNCTION_LIMIT) -> float:
    return max(0, junction - ambient) / resistance


@dataclass(frozen=True)
class Load:
    """Every output on for the fraction `duty`, with `vds` volts across it."""

    outputs: int
    vdd: float
    supply_ma: float
    vds: float
    duty: float

    def watts(self, current_ma: float) -> float:
        return (self.supply_ma * self.vdd + current_ma * self.duty * self.vds * self.outputs) / 1000

    def highest_ma(self, watts: float) -> float:
        return max(0, 1000 * (watts - self.watts(0)) / self.vds / self.duty / self.outputs)
