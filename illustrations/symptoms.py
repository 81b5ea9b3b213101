"""The test pattern on a simulated DMG1083: wired well, and with each mistake."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mbi_drivers import sim
from mbi_drivers.cli.common.picture import Picture
from mbi_drivers.cli.runner import run_source
from mbi_drivers.sim.panels import PANELS

from . import boards
from .leds import squares

_LAYOUT = PANELS["DMG1083"]
_TILE = "display = DMG1083(bus, gclk={gclk}, address={address}, tiles={tiles})"
_OWN_PANEL = """
chips, lines = {chips}, {lines}
width, height = min(78, 16 * chips), min(78, 4 * lines)

def locate(x, y):
    lanes = range(y // lines * 3, y // lines * 3 + 3)
    return [(lane * lines + y % lines) * chips * 16 + width - 1 - x for lane in lanes]

driver = MBI5153(bus, chips, lines=lines, gclk={gclk}, address={address})
display = Panel(driver, width, height, locate)
"""
_SCRIPT = """
from mbi_drivers import MBI5153, connect
from mbi_drivers.panels import DMG1083, Panel

bus = connect(sdi={sdi}, clk={clk}, le={le})
%s
display.test_pattern()
display.refresh(2)
"""


@dataclass(frozen=True)
class Mistake:
    """Takes the place of the runner's `RealPanel`. Signals have the connector's names."""

    swapped: tuple[tuple[str, str], ...] = ()
    stuck: dict[str, int] = field(default_factory=dict)
    tiles: tuple[int, int] = (1, 1)
    driver: dict[str, int] = field(default_factory=dict)  # of a Panel that stands for DMG1083

    def wire(self, bench: sim.Bench, script: dict[str, Any], address: list[Any]) -> sim.Panel:
        pins = dict(zip(_LAYOUT.sdi_names + _LAYOUT.address_names, [*script["sdi"], *address]))
        pins |= {"CLK": script["clk"], "LE": script["le"], "GCLK": script["gclk"]}
        for one, other in self.swapped:
            pins[one], pins[other] = pins[other], pins[one]
        for name, level in self.stuck.items():
            pins[name] = f"stuck {name}"
            bench.pin(pins[name]).stick(level)
        return bench.add_panel(
            "DMG1083",
            sdi=[pins[name] for name in _LAYOUT.sdi_names],
            address=[pins[name] for name in _LAYOUT.address_names],
            clk=pins["CLK"],
            le=pins["LE"],
            gclk=pins["GCLK"],
        )

    def picture(self) -> Picture:
        """Fast mode goes edge by edge of its own accord where the bus is miswired."""
        given = boards.arguments("pico_dmg1083")
        given |= {"tiles": self.tiles, "chips": _LAYOUT.chips, "lines": _LAYOUT.lines}
        script = _SCRIPT % (_OWN_PANEL if self.driver else _TILE)
        return run_source(script.format(**given | self.driver), panel=self, fast=True).picture


MISTAKES = {
    "no-gclk": Mistake(stuck={"GCLK": 0}),
    "lanes-swapped": Mistake(swapped=(("R2", "G2"),)),
    "lane-low": Mistake(stuck={"G2": 0}),
    "lane-high": Mistake(stuck={"B2": 1}),
    "sets-swapped": Mistake(swapped=(("R1", "R2"), ("G1", "G2"), ("B1", "B2"))),
    "a-b-swapped": Mistake(swapped=(("A", "B"),)),
    "c-d-swapped": Mistake(swapped=(("C", "D"),)),
    "d-e-swapped": Mistake(swapped=(("D", "E"),)),
    "a-stuck": Mistake(stuck={"A": 0}),
    "e-low": Mistake(stuck={"E": 0}),
    "too-many-tiles": Mistake(tiles=(2, 1)),
    "too-few-lines": Mistake(driver={"lines": 16}),
    "too-many-lines": Mistake(driver={"lines": 24}),
    "too-few-chips": Mistake(driver={"chips": 4}),
}


def save(mistake: Mistake, path: Path) -> None:
    squares(mistake.picture(), pitch=2, gap=0).save(path, optimize=True)


def save_sound(path: Path) -> None:
    squares(Mistake().picture(), pitch=4, gap=1).save(path, optimize=True)
