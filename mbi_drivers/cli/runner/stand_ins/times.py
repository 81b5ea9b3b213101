"""`time` and `asyncio`, on the bench's virtual time."""

import asyncio
import calendar
import functools
import selectors
import time
from collections.abc import Callable
from contextlib import ExitStack
from types import ModuleType
from typing import Any

from . import module
from .clock import Clock

_PERIOD = 1 << 30
_MICROPYTHON_FIELDS = 8  # of a date: it has none for summer time
# Reading the clock takes time, or a loop that polls it would never end.
_FINE_POLL_US = 1
_POLL_US = 100


def time_module(clock: Clock, wait: Callable[[float], None]) -> ModuleType:
    """The functions of MicroPython and CircuitPython together. `wait` takes microseconds."""
    bench = clock.bench

    def now(cost_us: int = _POLL_US) -> int:
        wait(cost_us)
        return bench.now

    def seconds(given: float | None = None) -> int:
        return int(given) if given is not None else (clock.epoch_ns + now()) // 10**9

    def gmtime(given: float | None = None) -> tuple[int, ...]:
        fields = time.gmtime(seconds(given))
        return fields[:_MICROPYTHON_FIELDS] if clock.is_utc else fields

    def mktime(fields: tuple[int, ...]) -> int:
        if clock.is_utc:
            return calendar.timegm(fields)
        return int(time.mktime((*fields, -1)[: _MICROPYTHON_FIELDS + 1]))  # type: ignore[arg-type]

    return module(
        "time",
        __getattr__=lambda name: getattr(time, name),
        sleep=lambda s: wait(s * 1e6),
        sleep_ms=lambda ms: wait(ms * 1000),
        sleep_us=wait,
        ticks_ms=lambda: now() // 10**6 % _PERIOD,
        ticks_us=lambda: now(_FINE_POLL_US) // 1000 % _PERIOD,
        ticks_cpu=lambda: now(_FINE_POLL_US) % _PERIOD,
        ticks_add=lambda ticks, delta: (ticks + delta) % _PERIOD,
        ticks_diff=lambda new, old: (new - old + _PERIOD // 2) % _PERIOD - _PERIOD // 2,
        monotonic=lambda: now() / 1e9,
        monotonic_ns=now,
        time=lambda: seconds(),
        time_ns=lambda: clock.epoch_ns + now(),
        localtime=lambda given=None: (gmtime if clock.is_utc else time.localtime)(seconds(given)),
        gmtime=gmtime,
        mktime=mktime,
    )


def make_real(stand_in: ModuleType) -> None:
    """A library that the script was first to import keeps this `time` after the run."""
    vars(stand_in).update(vars(time))


def asyncio_module(clock: Clock, run_end: ExitStack) -> ModuleType:
    """As on MicroPython there is one loop, which takes tasks before it runs."""

    class Selector(selectors.SelectSelector):
        def select(self, timeout: float | None = None) -> list[Any]:
            wait = 0.001 if timeout is None else timeout
            if len(self.get_map()) > 1:  # a socket besides the loop's own
                wait = min(wait, 0.001)
            clock.wait(_POLL_US + 1e6 * wait)
            return super().select(0)

    class Loop(asyncio.SelectorEventLoop):
        def time(self) -> float:
            return clock.bench.now / 1e9

    @functools.cache
    def the_loop() -> Loop:
        loop = Loop(Selector())
        run_end.callback(loop.close)
        # Tasks are dropped, as on a board; CPython would complain about each.
        run_end.callback(loop.set_exception_handler, lambda *_: None)
        return loop

    def new_event_loop() -> Loop:
        the_loop.cache_clear()
        return the_loop()

    return module(
        "asyncio",
        __getattr__=lambda name: getattr(asyncio, name),
        run=lambda main: the_loop().run_until_complete(main),
        get_event_loop=the_loop,
        new_event_loop=new_event_loop,
        create_task=lambda coroutine, **options: the_loop().create_task(coroutine, **options),
        sleep_ms=lambda ms: asyncio.sleep(ms / 1000),
    )
