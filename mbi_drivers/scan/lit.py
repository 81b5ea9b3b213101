"""The ways to keep a picture lit when the CPU makes the scan."""

from .._guards import whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.turns import Turns


class KeptLit:
    """A mixin for drivers that scan."""

    _state: bool
    _turns: "Turns"
    _timer: "Any" = None

    if TYPE_CHECKING:

        @property
        def needs_refresh(self) -> bool: ...

        def _check(self) -> None: ...

        def _pass(self) -> None:
            """Run the rows once, unless the driver is busy."""

    def refresh(self, passes: int = 1) -> None:
        """Run the rows that many times where the CPU paces them; otherwise return at once."""
        self._check()
        passes = whole("passes", passes, 0, 1 << 29)
        if self.needs_refresh:
            for _ in range(passes):
                self._turns.run(type(self)._pass, self)

    def _spare_pass(self) -> None:
        self._turns.attempt(type(self)._pass, self)

    @property
    def background(self) -> bool:
        """Set it to keep the picture lit from a timer. Always true where PIO scans."""
        return not self.needs_refresh or bool(self._timer)

    @background.setter
    def background(self, wanted: bool) -> None:
        if wanted:
            self._check()
            if not self.background:
                from .background import Background

                self._timer = Background(self._spare_pass)
        elif self._timer:
            self._timer.stop()
            self._timer = None

    async def refresh_task(self) -> None:
        """Keep the picture lit under asyncio, until deinit(). Ends at once where PIO scans."""
        import asyncio

        self._check()
        while self._state and self.needs_refresh:
            self._spare_pass()
            await asyncio.sleep(0)
