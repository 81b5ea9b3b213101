"""Lets one caller at a time use a clock wire: the main loop, a thread or a callback.

A thread can wait for its turn. A callback that has interrupted a turn cannot, so its work is
done when that turn ends. Actions are plain functions of one target: binding a method allocates.
"""

from .._guards import const
from . import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    Target = TypeVar("Target")

_PLACES = const(6)  # for different calls: the same call again is merged

try:
    from _thread import allocate_lock, get_ident
except ImportError:
    get_ident = int  # the only thread is number 0

    class allocate_lock:  # type: ignore[no-redef]  # noqa: N801
        _is_held = False

        def locked(self) -> bool:
            return self._is_held

        def acquire(self) -> None:
            self._is_held = True

        def release(self) -> None:
            self._is_held = False


if RUNTIME == "micropython":
    from micropython import heap_lock, heap_unlock


class Turns:
    def __init__(self) -> None:
        lock = allocate_lock()
        self._is_held, self._acquire, self._release = lock.locked, lock.acquire, lock.release
        self._holder: int | None = None
        self._actions: list[Any] = [None] * _PLACES  # a hard interrupt cannot grow a list
        self._targets: list[object] = [None] * _PLACES
        self._is_owed = False

    def __enter__(self) -> None:
        """For work that cannot be postponed, because its result is needed."""
        if self._is_held() and self._has_interrupted():
            raise RuntimeError(
                "this callback interrupted a transfer, and cannot wait for it to end: make this "
                "call from the main loop, an asyncio task or a thread"
            )
        self._acquire()
        self._holder = get_ident()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._holder = None
        self._release()
        if self._is_owed:
            self._catch_up()

    def run(self, action: "Callable[[Target], object]", target: "Target") -> bool:
        """Call action(target) now; or, from a callback, once the turn that it interrupted ends.

        Returns whether it was now.
        """
        if self._is_held() and self._has_interrupted():
            self._postpone(action, target)
            return False
        self._acquire()  # as `with self`, which would cost every show() two more calls
        try:
            self._holder = get_ident()
            action(target)
            return True
        finally:
            self._holder = None
            self._release()
            if self._is_owed:
                self._catch_up()

    def attempt(self, action: "Callable[[Target], object]", target: "Target") -> None:
        """As run(), for work that is better left out than late."""
        if not self._is_held():
            self.run(action, target)

    def cancel(self, target: object) -> None:
        """Drop the postponed calls of something that has been shut down."""
        for place in range(_PLACES):
            if self._targets[place] is target:
                self._actions[place] = self._targets[place] = None

    def _has_interrupted(self) -> bool:
        if RUNTIME == "micropython":
            heap_lock()
            if heap_unlock():  # it was locked already, as it is in a hard interrupt
                return True
        return self._holder == get_ident()

    def _postpone(self, action: object, target: object) -> None:
        for place in range(_PLACES):
            if self._actions[place] is action and self._targets[place] is target:
                return
        if None not in self._actions:
            raise RuntimeError("too many calls from callbacks are waiting: use the main loop")
        place = self._actions.index(None)
        self._actions[place], self._targets[place] = action, target
        self._is_owed = True

    def _catch_up(self) -> None:
        """A timer may ask faster than frames go out, so the scheduler gets any second round."""
        self._run_owed()
        while self._is_owed and not self._is_held():
            if RUNTIME == "micropython":
                from .generic.callbacks import soon

                if soon(self._run_owed):
                    return
            self._run_owed()

    def _run_owed(self) -> None:
        if self._is_held():
            return  # its holder will
        self._acquire()
        try:
            self._holder, self._is_owed = get_ident(), False
            for place in range(_PLACES):
                action, target = self._actions[place], self._targets[place]
                self._targets[place] = self._actions[place] = None
                try:
                    if action:
                        action(target)
                except Exception as error:
                    # As for any callback: the code that was interrupted is not to blame.
                    print("A call from a callback failed:", repr(error))
        finally:
            self._holder = None
            self._release()
