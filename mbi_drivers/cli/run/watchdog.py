"""Ends a script from outside: at Ctrl-C, or when it has run for too long."""

import _thread
import math
import signal
import threading
import time
from collections.abc import Callable

from ...sim import Bench
from ..runner import Stop

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0


class Watchdog:
    """`limit` is real seconds, counted again whenever `progress()` returns something new."""

    def __init__(self, bench: Bench, limit: float | None, progress: Callable[[], object]) -> None:
        self.is_overdue = self.was_interrupted = False
        self._bench, self._limit, self._progress = bench, limit, progress
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._is_forcing = False
        self._end = math.inf
        self._sound: int | None = None

    def __enter__(self) -> "Watchdog":
        self._handler = signal.signal(signal.SIGINT, self._on_signal)
        self._thread.start()
        return self

    def __exit__(self, *args: object) -> None:
        self._done.set()
        self._thread.join()
        signal.signal(signal.SIGINT, self._handler)
        if self._sound is not None:
            # A command that was cut short from outside is not the script's mistake.
            del self._bench.violations[self._sound :]

    def expect_silence(self, seconds: float | None) -> None:
        """The script waits for packets, which is not being stuck. End it after `seconds`."""
        self._limit = None
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    def _interrupt(self) -> None:
        self._is_forcing = True
        if hasattr(signal, "pthread_kill"):  # only a real signal ends a wait on a socket
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:
            _thread.interrupt_main()

    def _watch(self) -> None:
        seen, since = self._progress(), time.monotonic()
        while not self._done.wait(_POLL_SECONDS):
            if time.monotonic() > self._end:
                self._interrupt()
            if (limit := self._limit) is None:
                continue
            if self._progress() != seen and not self.is_overdue:
                seen, since = self._progress(), time.monotonic()
            late = time.monotonic() - since - limit
            # The caller stops at the next frame; a script that shows none is interrupted.
            self.is_overdue = late > 0
            if late > min(_GRACE_SECONDS, limit):
                self._interrupt()

    def _on_signal(self, *args: object) -> None:
        if self._done.is_set():
            return
        if self._sound is None:
            self._sound = len(self._bench.violations)
        if self._is_forcing:
            raise Stop
        self.was_interrupted = True
        raise KeyboardInterrupt
