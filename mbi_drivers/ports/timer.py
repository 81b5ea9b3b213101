"""A callback every millisecond, between bytecodes, where the runtime has timers."""

import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Timer(n) is the same object each time, so a second panel would stop the first.
_taken: "set[int]" = set()


class Ticker:
    def __init__(self) -> None:
        try:
            from machine import Timer

            clock: Any = time
            self.now, self.since = clock.ticks_us, clock.ticks_diff
        except (ImportError, AttributeError):
            raise RuntimeError(
                "background needs MicroPython's machine.Timer: call refresh() in your loop, or "
                "run refresh_task() under asyncio"
            )
        # ESP32 had only hardware timers before 1.29, and before 1.25 did not check their number.
        # Timer 0 comes last, since other code mostly asks for it.
        unchecked = sys.platform == "esp32" and sys.implementation.version[1] < 25
        for number in (2, 0) if unchecked else (-1, 2, 1, 0):
            if number < 0 or number not in _taken:
                try:
                    self._timer, self._number = Timer(number), number
                except ValueError:
                    continue
                _taken.add(number)
                return
        raise RuntimeError("no timer is free for background: run refresh_task() under asyncio")

    def start(self, callback: "Any") -> None:
        self._timer.init(period=1, mode=self._timer.PERIODIC, callback=callback)

    def stop(self) -> None:
        self._timer.deinit()
        _taken.discard(self._number)
