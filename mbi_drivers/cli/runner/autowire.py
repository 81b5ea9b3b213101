"""Watches a script make drivers and panels, and puts models behind them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple
from unittest.mock import patch

from ... import sim
from ...chips.common.driver import Driver
from ...chips.common.onoff import OnOffDriver
from ...chips.signs import Sign
from ...panels import HUB75, Panel
from ...panels.options import Geometry
from ...panels.outputs import Output
from ...panels.outputs.bit_planes import BitPlanes
from ...panels.outputs.matrix_frame import MatrixFrame
from ...scan.engine import Engine
from ...transports import wires_of
from ..common import views
from ..common.picture import Picture, stacked
from . import declared
from .real_panel import RealPanel
from .stand_ins.clock import Clock

# What a call costs even if it moves no pin, so that a loop of them reaches the deadline.
_CALL_US = 100


class Fault(NamedTuple):
    """`kind` is "open", "short", "leak" or "overheat".

    `where` is a channel, a chip for "overheat", or (x, y, colour) as `broken_leds()` gives it.
    """

    kind: str
    where: int | tuple[int, int, str]


@dataclass
class _Device:
    driver: Driver
    socket: declared.Socket
    view: views.View


def _tap(owner: type, name: str, hook: Callable[..., None]) -> Any:
    """A context in which each call of that method is followed by `hook`."""
    original = getattr(owner, name)

    def wrapper(*args: Any, **keywords: Any) -> None:
        original(*args, **keywords)
        hook(*args, **keywords)

    return patch.object(owner, name, wrapper)


class Autowire:
    """Faults go into the script's first chain, and `real` takes that chain's place."""

    def __init__(
        self,
        clock: Clock,
        faults: Sequence[Fault],
        on_show: Callable[[], None],
        real: RealPanel | None = None,
    ) -> None:
        self._real = real
        self._connector: declared.Connector | None = None  # while a HUB75 is being made
        self._clock, self._on_show = clock, on_show
        self._devices: dict[Any, _Device] = {}  # by LE, the one pin that no chains share
        self.set_faults(faults)

    @property
    def is_live(self) -> bool:
        return any(device.driver._is_open for device in self._devices.values())

    @property
    def chains(self) -> list[sim.Chain]:
        return [device.socket.chain for device in self._devices.values()]

    def set_faults(self, faults: Sequence[Fault]) -> None:
        """Those that do not fit, so far, are in `misplaced`."""
        self._faults = faults
        self.misplaced = dict.fromkeys(faults, "the script made no driver")
        for device in self._devices.values():
            self._inject(device)

    def picture(self) -> Picture:
        return stacked([device.view.picture() for device in self._devices.values()])

    @contextmanager
    def watching(self) -> Iterator[None]:
        # A driver opens after its last check and before its first write.
        with (
            _tap(Driver, "_open", lambda driver, *_: self._plug(driver)),
            _tap(OnOffDriver, "_serve", self._add_rows),
            _tap(Panel, "_open", self._hang_panel),
            _tap(BitPlanes, "show", lambda _: self._after(self._on_show)),
            _tap(MatrixFrame, "show", lambda _: self._after(self._on_show)),
            self._noting_connectors(),
        ):
            yield

    def _noting_connectors(self) -> Any:
        original: Any = HUB75.__init__

        def wrapper(*args: Any, **keywords: Any) -> None:
            address = keywords.get("address")
            if isinstance(address, Sequence):
                self._connector = declared.Connector(address, keywords.get("row_driver", "binary"))
            try:
                original(*args, **keywords)
            finally:
                self._connector = None

        return patch.object(HUB75, "__init__", wrapper)

    def _add_rows(self, driver: Driver, sign: Sign | None, engine: Engine | None) -> None:
        if sign is not None and engine:
            self._plug(driver, sign)
            engine.pause()
            driver._begin()  # the chips with rows have only just been powered
            if wires_of(driver._bus).is_inherited:
                engine.rows.start()
                engine.resume()

    def _plug(self, driver: Driver, sign: Sign | None = None) -> None:
        top = driver if sign is None else sign
        arguments = declared.wiring(driver, top, self._connector)
        if arguments["le"] in self._devices:
            self._devices[arguments["le"]].socket.unplug()
        socket = declared.Socket(self._clock.bench, lambda: self._model(arguments))
        model = socket.model
        view = (
            views.of_model(model) if isinstance(model, sim.Panel) else views.of_chain(socket.chain)
        )
        device = _Device(driver, socket, view)
        self._devices[arguments["le"]] = device
        self._inject(device)
        self._follow(top, "show", self._on_show)
        self._follow(top, "refresh")

    def _model(self, arguments: dict[str, Any]) -> sim.Chain | sim.Panel:
        bench, le = self._clock.bench, arguments["le"]
        if self._real is None or le != next(iter(self._devices), le):
            return bench.add_chain(**arguments)
        if self._connector:
            return self._real.wire(bench, arguments, self._connector.names())
        return self._real.wire(bench, arguments, declared.address_of(arguments.get("rows")))

    def _hang_panel(self, display: Panel, output: Output, geometry: Geometry, *_: object) -> None:
        """Once, like a real one: a `rotation` that is assigned later turns the picture on it."""
        driver = output.driver()  # a HUB75 panel may get its driver, and so its model, only now
        for device in self._devices.values():
            if device.driver is driver._chain and not isinstance(device.socket.model, sim.Panel):
                device.view = views.of_panel(device.socket.chain, display, geometry)
                self._inject(device)
        self._follow(display, "refresh")

    def _follow(self, owner: Any, name: str, hook: Callable[[], None] | None = None) -> None:
        """After each call, run `hook` and then any timers."""
        original = getattr(owner, name, None)
        if original is None:
            return

        def wrapper(*args: Any, **keywords: Any) -> None:
            original(*args, **keywords)
            self._after(hook)

        setattr(owner, name, wrapper)

    def _after(self, hook: Callable[[], None] | None) -> None:
        if hook:
            hook()
        self._clock.wait(_CALL_US)

    def _inject(self, device: _Device) -> None:
        """Rows or a panel may yet be added, so a fault that does not fit is no error so far."""
        if device is not next(iter(self._devices.values())):
            return
        chain = device.socket.chain
        chain.clear_faults()
        self.misplaced = {}
        for fault in self._faults:
            kind, where = fault
            try:
                chain.inject(kind, where if isinstance(where, int) else device.view.channel(*where))
            except (IndexError, ValueError) as error:
                self.misplaced[fault] = str(error)
