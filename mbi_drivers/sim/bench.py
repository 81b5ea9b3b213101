"""The bench: named pins, and the chains of chips wired to them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from .chips import CHIPS
from .inverter import Inverted
from .models.chain import Chain
from .models.commanded import CommandedChain
from .models.grey import GreyChain
from .models.scan import ScanChain
from .models.set_up import SetUpChain
from .models.transparent import TransparentChain
from .models.wiring import Wiring
from .panels import PANELS, Fold, Panel, hub75_layout, wall_layout
from .pin import Pin, PinName
from .rows import BinaryRows, Rows, hub75_rows
from .spec import Spec
from .timeline import Timeline

BOARDS = ("rp2", "esp32", "circuitpython")
_MODELS: dict[str, type[Chain]] = {
    "transparent": TransparentChain,
    "commanded": CommandedChain,
    "set_up": SetUpChain,
    "grey": GreyChain,
    "scan": ScanChain,
}


class Bench(Timeline):
    """Fake pins and chip models on one timeline.

    Each `value` or `pwm` call on a pin takes `write_ns`. `timing=False` turns off the
    sub-microsecond setup, hold, width and rate rules. `record=True` fills each pin's `history`.
    `board` is "rp2", "esp32" or "circuitpython": on/off chips then have greys only where that
    board would give them.
    """

    def __init__(
        self,
        write_ns: int = 200,
        timing: bool = True,
        record: bool = False,
        board: str | None = None,
    ) -> None:
        if board not in (None, *BOARDS):
            raise ValueError(f"board must be one of {', '.join(BOARDS)}, got {board!r}")
        super().__init__(write_ns, timing)
        self.board = board
        self.pins: dict[PinName, Pin] = {}
        self.chains: list[Chain] = []
        self._keep_history = record

    def pin(self, name: PinName) -> Pin:
        """The pin of that name, made on first use."""
        if not isinstance(name, str | int):
            raise TypeError(f"a pin name is a str or an int, got {name!r}")
        if name not in self.pins:
            self.pins[name] = Pin(self, name, self._keep_history)
        return self.pins[name]

    def add_chain(
        self,
        chip: str,
        chips: int = 1,
        *,
        sdi: PinName | Sequence[PinName] = "SDI",
        clk: PinName = "CLK",
        le: PinName = "LE",
        sdo: PinName | Sequence[PinName | None] | None = "SDO",
        oe: PinName | Sequence[PinName | None] | None = "OE",
        oe_active: int = 0,
        gclk: PinName | None = "GCLK",
        rows: Rows | None = None,
        lines: int | None = None,
        rext: float | Sequence[float] | None = None,
        vdd: float = 5.0,
        commands: Mapping[str, int] | None = None,
        order: Sequence[int] | None = None,
        seed: int = 0,
    ) -> Chain:
        """Wire `chips` chips to each `sdi` pin and power them up.

        `oe_active=1` puts an inverter between each `oe` pin and the chips.
        """
        if chip not in CHIPS:
            raise ValueError(f"no model of {chip!r}; there are {', '.join(CHIPS)}")
        spec = CHIPS[chip]
        has_gclk = spec.family in ("grey", "scan")
        if spec.family == "grey" and (rows is not None or lines not in (None, 1)):
            raise ValueError(f"{chip} does not scan, so it takes neither rows nor lines")
        if has_gclk and order is not None:
            raise ValueError(f"{chip} has a fixed bit order")
        if not has_gclk and rows is not None and lines is None:
            lines = rows.capacity
        if oe_active not in (0, 1):
            raise ValueError(f"oe_active is the level that lights LEDs, 0 or 1, got {oe_active!r}")
        if has_gclk and oe_active:
            raise ValueError(f"{chip} has no OE, so it takes no oe_active")
        oe_names = () if has_gclk else _per_group("oe", oe, spec)
        # Pins are made in this order, which is that of `pins`.
        sdi_pins = tuple(self.pin(name) for name in _as_tuple(sdi))
        clk_pin, le_pin = self.pin(clk), self.pin(le)
        sdo_pins = tuple(self._pin_or_none(name) for name in _as_tuple(sdo))
        oe_wires = tuple(self._pin_or_none(name) for name in oe_names)
        wiring = Wiring(
            name=chip,
            spec=spec,
            chips=chips,
            sdi=sdi_pins,
            clk=clk_pin,
            le=le_pin,
            sdo=sdo_pins,
            oe=_inverted(oe_wires) if oe_active else oe_wires,
            oe_wires=oe_wires,
            oe_active=int(oe_active),
            gclk=self._pin_or_none(gclk) if has_gclk else None,
            rows=rows,
            row_pins=tuple(self.pin(name) for name in rows.names) if rows else (),
            lines=lines,
            rext=None if rext is None else _per_group("rext", rext, spec),
            vdd=vdd,
            commands=commands or {},
            order=tuple(reversed(range(spec.width)) if order is None else order),
            seed=seed,
        )
        chain = _MODELS[spec.family](self, wiring)
        chain.power_cycle()
        self.chains.append(chain)
        return chain

    def add_panel(
        self,
        name: str,
        *,
        sdi: Sequence[PinName] | None = None,
        clk: PinName = "CLK",
        le: PinName = "LE",
        gclk: PinName = "GCLK",
        address: Sequence[PinName] | None = None,
        sdo: PinName | Sequence[PinName | None] | None = None,
        rext: float | None = None,
        tiles: int | Sequence[int] = 1,
        start: str = "top-left",
        serpentine: bool = False,
        vdd: float = 5.0,
        seed: int = 0,
    ) -> Panel:
        """Wire `tiles` of a named panel in cascade, tile 0 nearest the controller.

        With `tiles=(across, down)` they hang as a wall, which is one picture.
        """
        if name not in PANELS:
            raise ValueError(f"no model of {name!r}; there are {', '.join(PANELS)}")
        layout = PANELS[name]
        if isinstance(tiles, Sequence):
            layout, tiles = wall_layout(layout, tiles, start, serpentine), 1
        elif start != "top-left" or serpentine:
            raise ValueError("start and serpentine need tiles=(across, down)")
        if tiles < 1:
            raise ValueError(f"tiles must be at least 1, got {tiles}")
        chain = self.add_chain(
            layout.chip,
            layout.chips * tiles,
            sdi=_connector("sdi", sdi, layout.sdi_names),
            clk=clk,
            le=le,
            sdo=sdo,
            gclk=gclk,
            rows=BinaryRows(_connector("address", address, layout.address_names)),
            lines=layout.lines,
            rext=rext,
            vdd=vdd,
            seed=seed,
        )
        return Panel(name, layout, chain)

    def add_hub75(
        self,
        width: int,
        height: int,
        *,
        chip: str = "GENERIC",
        multiplexing: int | tuple[int, int, int | None] | Fold = 0,
        lines: int | None = None,
        row_driver: str = "binary",
        chain: int = 1,
        tiles: Sequence[int] = (1, 1),
        start: str = "top-left",
        serpentine: bool = False,
        sdi: Sequence[PinName] | None = None,
        clk: PinName = "CLK",
        le: PinName = "LE",
        oe: PinName = "OE",
        address: Sequence[PinName] | None = None,
        rext: float | None = None,
        vdd: float = 5.0,
        seed: int = 0,
    ) -> Panel:
        """Wire `chain` HUB75 panels, each `width` by `height`, as one picture.

        The farthest is on the left. `tiles` of those hang as a wall, which is still one picture.
        `address` is A, B, C..., and `oe` is GCLK to scan chips.
        """
        layout = hub75_layout(chip, width, height, multiplexing, lines, chain)
        layout = wall_layout(layout, tiles, start, serpentine)
        pins = layout.address_names if address is None else _as_tuple(address)
        chips = self.add_chain(
            chip,
            layout.chips,
            sdi=_connector("sdi", sdi, layout.sdi_names),
            clk=clk,
            le=le,
            sdo=None,
            oe=oe,
            gclk=oe,
            rows=hub75_rows(row_driver, pins, layout.lines),
            lines=layout.lines,
            rext=rext,
            vdd=vdd,
            seed=seed,
        )
        return Panel("HUB75", layout, chips)

    def _plane_engine(self, *wiring: Any) -> object:
        from .engine import offer  # only now: the models stand apart from the drivers

        return offer(self.board, *wiring)

    def _pin_or_none(self, name: PinName | None) -> Pin | None:
        return None if name is None else self.pin(name)


def _inverted(wires: tuple[Pin | None, ...]) -> tuple[Pin | None, ...]:
    """Colour groups that share a wire share its inverter."""
    outputs = {wire: wire and Inverted(wire) for wire in dict.fromkeys(wires)}
    return tuple(outputs[wire] for wire in wires)


def _as_tuple(value: object) -> tuple[Any, ...]:
    if isinstance(value, Sequence) and not isinstance(value, str):
        return tuple(value)
    return (value,)


def _connector(argument: str, value: object, default: tuple[str, ...]) -> tuple[Any, ...]:
    names = default if value is None else _as_tuple(value)
    if len(names) != len(default):
        raise ValueError(f"{argument} needs a pin for each of {' '.join(default)}, got {value!r}")
    return names


def _per_group(argument: str, value: object, spec: Spec) -> tuple[Any, ...]:
    values = _as_tuple(value)
    if len(values) not in (1, spec.colour_groups):
        raise ValueError(
            f"{argument} has {len(values)} entries for {spec.colour_groups} colour group(s)"
        )
    return values * (spec.colour_groups // len(values))
