"""The ways to keep a picture lit when the CPU makes the scan."""

from .._guards import ANY_LARGE, const, finish, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..ports.turns import Turns

_OVERDUE_US = const(50_000)


class KeptLit:
    """A mixin for drivers that scan."""

    _is_open: bool
    _turns: "Turns"
    _timer: "_Background | None" = None

    if TYPE_CHECKING:

        @property
        def needs_refresh(self) -> bool: ...

        def _check(self) -> None: ...

        def _pass(self) -> None:
            """Run the rows once."""

    def refresh(self, passes: int = 1) -> None:
        """Run the rows that many times where the CPU paces them; otherwise return at once."""
        self._check()
        passes = whole("passes", passes, 0, ANY_LARGE)
        for _ in range(passes if self.needs_refresh else 0):
            self._turns.run(type(self)._pass, self)

    def _spare_pass(self) -> None:
        self._turns.attempt(type(self)._pass, self)

    @property
    def background(self) -> bool:
        """Set it to keep the picture lit from a timer. Always true where hardware scans."""
        return not self.needs_refresh or bool(self._timer)

    @background.setter
    def background(self, wanted: bool) -> None:
        if wanted:
            self._check()
            if not self.background:
                self._timer = _Background(self._spare_pass)
        elif self._timer:
            self._timer.stop()
            self._timer = None

    async def refresh_task(self) -> None:
        """Keep the picture lit under asyncio, until deinit(). Ends at once where hardware scans."""
        import asyncio

        self._check()
        while self._is_open and self.needs_refresh:
            self._spare_pass()
            await asyncio.sleep(0)


class _Background:
    """Runs passes from a timer, with half of the CPU's time."""

    def __init__(self, run_pass: "Callable[[], None]") -> None:
        from ..ports.callbacks import Ticker

        self._run_pass, self._is_running, self._ticker = run_pass, True, Ticker(self._tick)
        self._began = self._ticker.now()
        self._rest()

    def _tick(self) -> None:
        self._began = self._ticker.now()
        try:
            self._run_pass()
        finally:
            finish(_Background._rest, self)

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
