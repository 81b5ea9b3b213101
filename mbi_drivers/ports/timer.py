"""A one-shot timer that is nobody else's, where the runtime has timers."""

import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# Timer(n) is the same object each time. Ours have their last period here, or None while in use.
_used: "dict[int, str | None]" = {}
_SOFT = -1


def _is_free(number: int, timer: object) -> bool:
    """A hardware timer tells only its repr: the period and mode that it was last given."""
    if number in _used:
        return _used[number] == repr(timer)
    return "ONE_SHOT, period=0)" in repr(timer)


class Ticker:
    """One-shot, so that it never has more than one call in the scheduler's short queue."""

    def __init__(self, action: "Callable[[], None]") -> None:
        try:
            from machine import Timer

            clock: Any = time
            self.now, self.since = clock.ticks_us, clock.ticks_diff
        except (ImportError, AttributeError):
            raise RuntimeError(
                "background needs MicroPython's machine.Timer: call refresh() in your loop, or "
                "run refresh_task() under asyncio"
            )
        from .callbacks import passing_ctrl_c_on

        self._callback = lambda _: passing_ctrl_c_on(action)
        # ESP32 had only hardware timers before 1.29, and before 1.25 did not check their number.
        # Timer 0 comes last, since other code mostly asks for it.
        unchecked = sys.platform == "esp32" and sys.implementation.version[1] < 25
        for number in (2, 0) if unchecked else (_SOFT, 3, 2, 1, 0):
            try:
                timer = Timer(number)
            except ValueError:
                continue
            if number == _SOFT or _is_free(number, timer):
                self._timer, self._number = timer, number
                _used[number] = None
                return
        raise RuntimeError("no timer is free for background: run refresh_task() under asyncio")

    def start(self, ms: int) -> None:
        self._timer.init(period=ms, mode=self._timer.ONE_SHOT, callback=self._callback)

    def close(self) -> None:
        self._timer.deinit()
        _used[self._number] = repr(self._timer)
