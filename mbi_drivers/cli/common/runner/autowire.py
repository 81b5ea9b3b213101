"""Watches a script make drivers and panels, and puts models behind them."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple
from unittest.mock import patch

from ....chips import Driver
from ....chips import setup as chip_setup
from ....chips.mbi5037 import MBI5037
from ....chips.multiplexed import Multiplexed
from ....panels import Panel
from ....ports import setup
from ....scan.selector import Selector
from .. import views
from ..picture import Picture, stacked
from . import declared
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
    driver: Any
    socket: declared.Socket
    view: views.View


def _tap(owner: Any, name: str, hook: Callable[..., None], first: bool = False) -> Any:
    """A context in which each call of owner.name also calls `hook`."""
    original = getattr(owner, name)

    def wrapper(*args: Any, **keywords: Any) -> None:
        for step in (hook, original) if first else (original, hook):
            step(*args, **keywords)

    return patch.object(owner, name, wrapper)


class Autowire:
    """Faults go into the script's first chain."""

    def __init__(self, clock: Clock, faults: Sequence[Fault], on_show: Callable[[], None]) -> None:
        self._clock, self._faults, self._on_show = clock, faults, on_show
        self._devices: dict[Any, _Device] = {}  # by LE, the one pin that no chains share
        self._keywords: dict[Driver, dict[str, Any]] = {}
        self._rows: Any = None
        self.misplaced = dict.fromkeys(faults, "the script made no driver")

    @property
    def is_live(self) -> bool:
        return any(device.driver._state for device in self._devices.values())

    def picture(self) -> Picture:
        return stacked([device.view.picture() for device in self._devices.values()])

    @contextmanager
    def watching(self) -> Iterator[None]:
        # A driver keeps what follows from these arguments, but not the values themselves.
        def note_supply(driver: Any, bus: Any, chips: int, rext: Any, vdd: float, *_: Any) -> None:
            self._keywords.setdefault(driver, {}).update(rext=rext, vdd=vdd)

        def note_commands(driver: Any, *_: Any, commands: Any = None, **__: Any) -> None:
            self._keywords[driver] = {"commands": commands}

        def claimed(owner: Any) -> None:
            if isinstance(owner, Driver):
                self._plug(owner)
            elif isinstance(owner, Multiplexed):
                self._plug(owner.driver, owner)
                owner.driver._begin()  # the chips with rows have only just been powered

        with ExitStack() as stack:
            # A driver claims its pins after its last check and before its first write.
            stack.enter_context(_tap(setup, "claim", claimed))
            stack.enter_context(_tap(chip_setup, "init", note_supply))
            stack.enter_context(_tap(MBI5037, "__init__", note_commands, first=True))
            stack.enter_context(_tap(Selector, "__init__", self._note_rows))
            stack.enter_context(_tap(Panel, "_attach", self._frame_panel))
            yield

    def _note_rows(self, selector: Any, rows: Any, *_: Any) -> None:
        self._rows = rows

    def _plug(self, driver: Any, sign: Any = None) -> None:
        arguments = declared.wiring(driver, self._keywords[driver], self._rows, sign)
        if arguments["le"] in self._devices:
            self._devices[arguments["le"]].socket.unplug()
        socket = declared.Socket(self._clock.bench, arguments)
        device = _Device(driver, socket, views.of_chain(socket.chain))
        self._devices[arguments["le"]] = device
        self._inject(device)
        top = driver if sign is None else sign
        self._follow(top, "show", self._on_show)
        self._follow(top, "refresh")

    def _frame_panel(self, display: Any, driver: Any, geometry: Any, *_: Any) -> None:
        for device in self._devices.values():
            if device.driver is getattr(driver, "driver", driver):
                device.view = views.of_panel(device.socket.chain, display, geometry)
                self._inject(device)
        self._follow(display, "refresh")

    def _follow(self, owner: Any, name: str, hook: Callable[[], None] | None = None) -> None:
        """After each call from outside the drivers, run `hook` and then any timers."""
        original = getattr(owner, name, None)
        if original is None:
            return

        def wrapper(*args: Any, **keywords: Any) -> None:
            original(*args, **keywords)
            # Drivers also call show() to start, to stop and after a test: those are no frames.
            caller = sys._getframe(1).f_globals.get("__name__", "")
            if not caller.startswith(("mbi_drivers.chips", "mbi_drivers._guards")):
                if hook:
                    hook()
                self._clock.wait(_CALL_US)

        setattr(owner, name, wrapper)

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
