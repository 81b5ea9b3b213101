"""The ways to keep a picture lit when the CPU makes the scan."""

from .._guards import ANY_LARGE, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.generic.callbacks import Background
    from ..ports.turns import Turns


class KeptLit:
    """A mixin for drivers that scan."""

    _is_open: bool
    _turns: "Turns"
    _timer: "Background | None" = None
    _why_cpu = ""  # set if hardware was to make the scan, and could not

    if TYPE_CHECKING:

        @property
        def needs_refresh(self) -> bool:
            """Whether the CPU makes the scan, so that the picture is lit only during refresh()."""

        def _check(self) -> None: ...

        def _pass(self) -> None:
            """Run the rows once."""

    def _fell_back(self, why_cpu: str) -> None:
        self._why_cpu = why_cpu
        print("mbi_drivers: %s. Call refresh(), or set background = True" % why_cpu)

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
                from ..ports.generic.callbacks import Background

                self._timer = Background(self._spare_pass)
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
