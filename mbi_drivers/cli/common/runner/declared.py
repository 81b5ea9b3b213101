"""Builds the chip models that a driver's arguments describe."""

from typing import Any

from .... import sim
from ....scan import rows as driver_rows
from ....sim.chips import CHIPS

_HOOKS = ("_listeners", "_wave_listeners", "_checks")


def _name(pin: Any) -> Any:
    """The bench's name for a driver's pin."""
    if pin is None:
        return None
    raw = pin.raw
    wire = getattr(raw, "wire", None) or getattr(raw, "_wire", raw)
    if not isinstance(wire, sim.Pin):
        raise ValueError(f"{raw!r} is not a pin of the board, so no model can be wired to it")
    return wire.name


def _decoder(rows: Any, pins: list[Any]) -> Any:
    names = [_name(pin) for pin in pins]
    if isinstance(rows, driver_rows.OneHotRows):
        return sim.OneHotRows(names, rows._active)
    if isinstance(rows, driver_rows.ShiftRows):
        return sim.ShiftRows(*names)
    return sim.BinaryRows(names)


def wiring(driver: Any, given: dict[str, Any], rows: Any, sign: Any = None) -> dict[str, Any]:
    """The arguments of `Bench.add_chain`.

    `given` is the driver's keywords, and `sign` a Multiplexed on top of it.
    """
    chips = [each.__name__ for each in type(driver).__mro__ if each.__name__ in CHIPS]
    if not chips:
        raise ValueError(f"the simulator has no model of {type(driver).__name__}")
    bus, spec = driver._bus, CHIPS[chips[0]]
    own = [_name(pin) for pin in driver._pins]
    found = {
        "chip": chips[0],
        "chips": driver.chips,
        "sdi": [_name(pin) for pin in bus._sdi],
        "sdo": [_name(pin) for pin in bus._sdo],
        "clk": _name(bus._clk),
        "le": _name(bus._le),
        "vdd": given.get("vdd", 5.0),
        "commands": given.get("commands"),
    }
    rext: Any = given.get("rext")
    # The models have one Rext for all lanes; the smallest gives the highest current.
    per_lane = isinstance(rext, tuple | list) and spec.colour_groups == 1
    found["rext"] = min(rext) if per_lane else rext
    if spec.family in ("grey", "scan"):
        found["gclk"] = own[0] if own else None
    else:
        found["oe"], found["oe_active"] = own or None, driver._on
    if hasattr(driver, "_order"):
        found["order"] = driver._order[::-1]
    if sign is not None:
        found |= {"lines": sign.lines, "rows": _decoder(rows, sign._pins)}
    elif spec.family == "scan":
        found |= {"lines": driver.lines, "rows": _decoder(rows, driver._pins[1:])}
    return found


class Socket:
    """A chain on the bench that can be unplugged, when a later driver describes it otherwise."""

    def __init__(self, bench: sim.Bench, arguments: dict[str, Any]) -> None:
        def hooks() -> list[list[Any]]:
            return [getattr(pin, name) for pin in bench.pins.values() for name in _HOOKS]

        before = {id(each): len(each) for each in hooks()}
        self.chain = bench.add_chain(**arguments)
        self._bench = bench
        self._added = [(each, hook) for each in hooks() for hook in each[before.get(id(each), 0) :]]

    def unplug(self) -> None:
        for hooks, hook in self._added:
            hooks.remove(hook)
        self._bench.chains.remove(self.chain)
