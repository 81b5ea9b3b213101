"""Builds the chip models that a driver's arguments describe."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ... import sim
from ...chips.common.channels import Channels
from ...chips.common.driver import Driver
from ...chips.common.onoff import OnOffDriver
from ...chips.common.scanned import ScannedDriver
from ...chips.mbi5037 import MBI5037
from ...chips.signs import Sign
from ...ports.pins import wrap
from ...scan.hub75_rows import kind_of
from ...scan.row_drivers import OneHotRows, ShiftRows
from ...scan.rows import Selector
from ...sim.chips import CHIPS
from ...sim.rows import Rows, hub75_rows
from ...transports import wires_of

if TYPE_CHECKING:
    from ...ports.pin import Pin

_HOOKS = ("_listeners", "_wave_listeners", "_plane_listeners", "_checks")


class Connector(NamedTuple):
    """What a HUB75 was told of its rows. Its driver gets only the pins that move."""

    address: Sequence[object]
    row_driver: str | int

    def names(self) -> list[Any]:
        return [_name(wrap("address", pin)) for pin in self.address]

    def rows(self, lines: int) -> Rows:
        return hub75_rows(kind_of(self.row_driver), self.names(), lines)


def _name(pin: "Pin | None") -> Any:
    """The bench's name for a driver's pin."""
    if pin is None:
        return None
    raw = pin.raw
    wire = getattr(raw, "wire", None) or getattr(raw, "_wire", raw)
    if not isinstance(wire, sim.Pin):
        raise ValueError(f"{raw!r} is not a pin of the board, so no model can be wired to it")
    return wire.name


def _decoder(address: Any, lines: int) -> Any:
    selector = Selector(address, lines)
    names = [_name(pin) for pin in selector.pins]
    if isinstance(address, OneHotRows):
        return sim.OneHotRows(names, 1 - selector.off[0])
    return sim.ShiftRows(*names) if isinstance(address, ShiftRows) else sim.BinaryRows(names)


def address_of(rows: Any) -> list[Any]:
    """A decoder's pins as a connector's A, B, C..."""
    if isinstance(rows, sim.ShiftRows):
        clock, data, blank = (*rows.names, None)[:3]
        return [clock, blank, data]
    return list(rows.names) if rows else []


def wiring(driver: Driver, top: Channels, connector: Connector | None = None) -> dict[str, Any]:
    """The arguments of `Bench.add_chain`. `top` is the driver, or a sign on it."""
    chips = [each.__name__ for each in type(driver).__mro__ if each.__name__ in CHIPS]
    if not chips:
        raise ValueError(f"the simulator has no model of {type(driver).__name__}")
    wires, own = wires_of(driver._bus), [_name(pin) for pin in driver._own_pins()]
    found = {
        "chip": chips[0],
        "chips": driver.chips,
        "sdi": [_name(pin) for pin in wires.sdi],
        "sdo": [_name(pin) for pin in wires.sdo],
        "clk": _name(wires.clk),
        "le": _name(wires.le),
        "vdd": driver.vdd,
        "rext": driver.rext,
    }
    if CHIPS[chips[0]].colour_groups > 1:
        found["order"] = list(driver._order or range(driver.width))[::-1]
    elif isinstance(driver.rext, tuple | list):
        # The models have one Rext for all lanes; the smallest gives the highest current.
        found["rext"] = min(driver.rext)
    if isinstance(driver, OnOffDriver):
        found |= {"oe": own or None, "oe_active": driver.oe_active}
    else:
        found["gclk"] = own[0] if own else None
    if isinstance(driver, MBI5037):
        found["commands"] = driver.commands
    if isinstance(top, Sign | ScannedDriver):
        found["lines"] = top.lines
        if connector:
            found["rows"] = connector.rows(top.lines)
        else:
            found["rows"] = _decoder(top.address, top.lines)
    return found


class Socket:
    """A chain on the bench that can be unplugged, when a later driver describes it otherwise."""

    def __init__(self, bench: sim.Bench, add: Callable[[], object]) -> None:
        def hooks() -> list[list[Any]]:
            return [getattr(pin, name) for pin in bench.pins.values() for name in _HOOKS]

        before = {id(each): len(each) for each in hooks()}
        self.model = add()
        self.chain = bench.chains[-1]
        self._bench = bench
        self._added = [(each, hook) for each in hooks() for hook in each[before.get(id(each), 0) :]]

    def unplug(self) -> None:
        for hooks, hook in self._added:
            hooks.remove(hook)
        self._bench.chains.remove(self.chain)
