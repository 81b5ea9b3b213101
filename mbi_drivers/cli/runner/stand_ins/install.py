"""Puts the stand-ins in place for one run, and leaves no trace of them."""

import importlib
import socket
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any
from unittest.mock import patch

import mbi_drivers

from .... import ports
from ....graphics import canvas
from ....panels import hub75
from ....panels.outputs import matrix_rules
from ....ports import generic, pins, streams
from ....ports.circuitpython import board_pin
from ....ports.generic import callbacks, object_pin
from ....transports.bitbang import BitBangTransport
from . import circuitpython, machine, network, rgbmatrix, runtime, times, web
from .clock import Clock

_MACHINE_PIN = "mbi_drivers.ports.generic.machine_pin"


class _AnyTransport(BitBangTransport):
    """The bench has no SPI or PIO block, so their bits go the plain way."""

    def __init__(self, *, spi: object = None, **pins: Any) -> None:
        super().__init__(**pins)


@contextmanager
def replaced(modules: Mapping[str, ModuleType | None]) -> Iterator[None]:
    """None makes the next import load that module afresh. Other modules are left alone."""

    def put(entries: Mapping[str, ModuleType | None]) -> None:
        for name, each in entries.items():
            if each is None:
                sys.modules.pop(name, None)
            else:
                sys.modules[name] = each

    before = {name: sys.modules.get(name) for name in modules}
    put(modules)
    try:
        yield
    finally:
        put(before)


@contextmanager
def installed(clock: Clock) -> Iterator[None]:
    bench, stack = clock.bench, ExitStack()
    time, asyncio = times.time_module(clock, clock.wait), times.asyncio_module(clock, stack)
    made = [machine.machine_module(clock), machine.micropython_module(), time, asyncio]
    modules = {each.__name__: each for each in made + circuitpython.modules(clock)}
    modules |= {"utime": time, "uasyncio": asyncio, "framebuf": canvas}
    modules |= {"network": network.network_module(), **runtime.modules(), **web.modules(clock)}
    real_bind = socket.socket.bind

    def bind(listener: socket.socket, address: Any) -> None:
        real_bind(listener, address)
        if address[1:2] != (0,) or listener.type == socket.SOCK_DGRAM:  # not Windows' socketpair()
            clock.listen()

    # A driver's own waits fire no timer and stop no script, so no command is cut short.
    plain_time = times.time_module(clock, bench.wait_us)
    with stack:
        enter = stack.enter_context
        stack.callback(times.make_real, time)
        enter(replaced({**modules, _MACHINE_PIN: None}))
        enter(patch.object(socket.socket, "bind", bind))
        implementation = runtime.Implementation(**vars(sys.implementation))
        enter(patch.object(sys, "implementation", implementation))
        enter(patch.object(generic, "machine_pin", None, create=True))
        for each in (object_pin, callbacks, importlib.import_module(_MACHINE_PIN)):
            enter(patch.object(each, "time", plain_time))
        enter(patch.object(streams, "_time", time))
        enter(patch.object(callbacks, "_used", {}))
        enter(patch.object(pins, "_exit_hook", True))
        enter(patch.dict(ports.owners, clear=True))
        enter(patch.object(pins, "_shared", set()))
        enter(patch.object(pins, "_turns", {}))
        # As on CircuitPython itself; under CPython the port would assume Blinka's slow PWM.
        enter(patch.object(board_pin.BoardPin, "max_pwm", 1 << 29))
        if bench.board and bench.board.startswith("circuitpython"):
            enter(replaced({"rgbmatrix": rgbmatrix.rgbmatrix_module()}))
            enter(patch.object(hub75, "RUNTIME", "circuitpython"))
            enter(patch.object(matrix_rules, "IS_RP2", bench.board.endswith("rp2040")))
            enter(patch.object(matrix_rules, "cpu_hz", lambda: circuitpython.CPU_HZ))
        for name in ("SPITransport", "PIOTransport"):
            vars(mbi_drivers)[name] = _AnyTransport
            stack.callback(vars(mbi_drivers).pop, name)
        yield
