"""Keeps a CPU-paced scan going from a timer, with half of the CPU's time."""

from ..ports.timer import Ticker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Background:
    def __init__(self, run_pass: "Callable[[], None]") -> None:
        self._run_pass = run_pass
        self._rest = self._ended = 0
        self._ticker = Ticker()
        self._ticker.start(self._tick)

    def _tick(self, _: object) -> None:
        ticker = self._ticker
        started = ticker.now()
        # Ticks queue up during a pass; running them all would leave the REPL no time.
        if not 0 <= ticker.since(started, self._ended) < self._rest:
            self._run_pass()
            # No branch from here on: MicroPython raises Ctrl-C at a branch, and would drop it.
            self._ended = ticker.now()
            self._rest = ticker.since(self._ended, started)

    def stop(self) -> None:
        self._ticker.stop()
