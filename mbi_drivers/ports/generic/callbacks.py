"""Work that runs from MicroPython's scheduler, whose short queue is shared with the user."""

import sys
import time

from ..._guards import const, finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_CTRL_C = const(3)
_SOFT_TIMER = const(-1)
_OVERDUE_US = const(50_000)

# Timer(n) is the same object each time. Ours have their last repr here, or None while in use.
_used: "dict[int, str | None]" = {}


def soon(action: "Callable[[], None]") -> bool:
    """Queue the action, if there is room."""
    try:
        __import__("micropython").schedule(_passing_ctrl_c_on, action)
    except RuntimeError:
        return False
    return True


def _passing_ctrl_c_on(action: "Callable[[], object]") -> object:
    """Run a callback's work. MicroPython would print a Ctrl-C that came meanwhile, and go on."""
    try:
        return action()  # the jump at the end of a `try` is one more place to lose it
    except KeyboardInterrupt:
        return _type_ctrl_c()


def _type_ctrl_c() -> object:
    """The terminal is the only way to make an exception pending. No branch may follow that."""
    import io
    import os

    class Keyboard(io.IOBase):
        def readinto(self, data: bytearray) -> int:
            data[0] = _CTRL_C
            return 1

    terminal = os.dupterm(Keyboard())  # type: ignore[attr-defined]
    try:
        return os.dupterm_notify(None)  # type: ignore[attr-defined]
    finally:
        os.dupterm(terminal)  # type: ignore[attr-defined]


def _is_free(number: int, timer: object) -> bool:
    """A hardware timer tells only its repr: the period and mode that it was last given."""
    if number in _used:
        return _used[number] == repr(timer)
    return "ONE_SHOT, period=0)" in repr(timer)


class Ticker:
    """A timer that is nobody else's. It is one-shot, so it never has two calls in the queue."""

    def __init__(self, action: "Callable[[], None]") -> None:
        try:
            from machine import Timer

            self.now, self.since = time.ticks_us, time.ticks_diff  # type: ignore[attr-defined]
        except (ImportError, AttributeError):
            raise RuntimeError(
                "background needs MicroPython's machine.Timer: call refresh() in your loop, or "
                "run refresh_task() under asyncio"
            )
        self._callback = lambda _: _passing_ctrl_c_on(action)
        # ESP32 had only hardware timers before 1.29, and before 1.25 did not check their number.
        # Timer 0 comes last, since other code mostly asks for it.
        unchecked = sys.platform == "esp32" and sys.implementation.version[1] < 25
        for number in (2, 0) if unchecked else (_SOFT_TIMER, 3, 2, 1, 0):
            try:
                timer = Timer(number)
            except ValueError:
                continue
            if number == _SOFT_TIMER or _is_free(number, timer):
                self._timer, self._number = timer, number
                _used[number] = None
                return
        raise RuntimeError("no timer is free for background: run refresh_task() under asyncio")

    def start(self, ms: int) -> None:
        self._timer.init(period=ms, mode=self._timer.ONE_SHOT, callback=self._callback)

    def close(self) -> None:
        self._timer.deinit()
        _used[self._number] = repr(self._timer)


class Background:
    """Runs passes from a timer, with half of the CPU's time."""

    def __init__(self, run_pass: "Callable[[], None]") -> None:
        self._run_pass, self._is_running, self._ticker = run_pass, True, Ticker(self._tick)
        self._began = self._ticker.now()
        self._rest()

    def _tick(self) -> None:
        self._began = self._ticker.now()
        try:
            self._run_pass()
        finally:
            finish(Background._rest, self)

    def _rest(self) -> None:
        """For as long as the pass took."""
        self._pass_us = self._ticker.since(self._ticker.now(), self._began)
        if self._is_running:
            self._ticker.start(self._pass_us // 1000 + 1)

    def revive(self) -> None:
        """Start again if the tick was lost, as it is when other callbacks fill the queue."""
        now = self._ticker.now()
        if not 0 <= self._ticker.since(now, self._began) < 2 * self._pass_us + _OVERDUE_US:
            self._began = now
            self._rest()

    def stop(self) -> None:
        self._is_running = False
        self._ticker.close()
