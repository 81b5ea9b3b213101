"""A callback every millisecond, between bytecodes, where the runtime has timers."""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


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
        try:
            self._timer = Timer(-1)
        except ValueError:
            self._timer = Timer(0)  # ESP32 has only hardware timers in most versions

    def start(self, callback: "Any") -> None:
        self._timer.init(period=1, mode=self._timer.PERIODIC, callback=callback)

    def stop(self) -> None:
        self._timer.deinit()
