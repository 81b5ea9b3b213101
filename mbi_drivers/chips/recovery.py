"""Puts chips right again after noise or a loss of power."""

from .._guards import finish, while_paused, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _Periodic:
    """Stands in for one driver's show(), so that the others pay nothing for the counting."""

    def __init__(self, driver: "Any") -> None:
        self._driver, self._show = driver, driver.show
        self.every = self.frames = 0
        driver._periodic, driver.show = self, self.show

    def show(self) -> None:
        self.frames += 1
        if self.every and self.frames >= self.every and self._driver._state:
            self.frames = 0
            self._driver._turns.run(_restore, self._driver)
        self._show()


def _restore(driver: "Any") -> None:
    while_paused(driver, finish, _rewrite, driver)


def _rewrite(driver: "Any") -> None:
    if hasattr(driver, "_shown"):
        driver._blank()
        driver._restore()
        driver._bus._send(driver._shown)
    else:
        driver._restore()


def recover(driver: "Any", every: "int | None") -> None:
    driver._check()
    if every is not None:
        every = whole("every", every, 0, 1 << 29)
        periodic = getattr(driver, "_periodic", None) or _Periodic(driver)
        periodic.every, periodic.frames = every, 0
    driver._turns.run(_restore, driver)
    if not hasattr(driver, "_shown"):
        type(driver).show(driver)
