"""Keeps a chain dark while its clocks may stop."""

from ..._guards import finish

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...ports.turns import Turns


class Darkness:
    """It has the chain's turn, so that no timer or thread can light it meanwhile."""

    def __init__(self, chips: "Any", turns: "Turns") -> None:
        self._chips, self._turns = chips, turns

    def __enter__(self) -> None:
        self._turns.__enter__()
        try:
            self._chips._check()
        except BaseException:
            self._turns.__exit__(None, None, None)
            raise
        try:
            finish(type(self._chips)._go_dark, self._chips)
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *args: object) -> None:
        try:
            finish(type(self._chips)._recover_picture, self._chips)
        finally:
            self._turns.__exit__(None, None, None)
