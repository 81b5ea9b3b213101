"""Keeps a CPU-paced scan going from a timer, with half of the CPU's time."""

from .._guards import finish
from ..ports.timer import Ticker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_OVERDUE_US = 50_000


class Background:
    def __init__(self, run_pass: "Callable[[], None]") -> None:
        self._run_pass = run_pass
        self._is_running = True
        self._ticker = Ticker(self._tick)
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
