"""turns.py for CircuitPython, which has neither threads nor callbacks: it is always your turn."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Turns:
    def run(self, action: "Callable[[object], object]", target: object) -> bool:
        action(target)
        return True

    def cancel(self, *args: object) -> None:
        pass

    attempt = run
    __enter__ = __exit__ = cancel
