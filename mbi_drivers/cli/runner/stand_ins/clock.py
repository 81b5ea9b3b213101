"""A script's time: the bench's, with timers and a deadline."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from ....sim import Bench


class Stop(BaseException):
    """Ends a script. Not an Exception, so that the script's own handlers let it through."""


@dataclass
class Alarm:
    due_ns: int
    period_ns: int | None
    action: Callable[[], object]
    once_per_wait: bool = False  # for work whose repeats would change nothing


class Clock:
    """Timers fire, and the script is stopped, only in `wait`: never inside a driver call."""

    def __init__(
        self,
        bench: Bench,
        seconds: float | None = None,
        on_listen: "Callable[[Clock], object] | None" = None,
    ) -> None:
        self.bench = bench
        self.epoch_ns = time.time_ns() - bench.now
        """The calendar's time at the bench's 0. Setting the RTC moves it."""
        self.is_utc = False
        """Set by `ntptime`: the calendar is then MicroPython's, which knows no time zone."""
        self.alarms: dict[object, Alarm] = {}
        self.deadline_ns = math.inf if seconds is None else bench.now + round(seconds * 1e9)
        self.is_stopped = False
        self._in_alarm = False
        self._on_listen = on_listen
        self._real_zero_ns: int | None = None  # the PC's time at the bench's 0, once it listens

    def listen(self) -> None:
        """Packets come in real time, so from now on waits are real and real time counts."""
        if self._real_zero_ns is None:
            self._real_zero_ns = time.monotonic_ns() - self.bench.now
            if self._on_listen:
                self._on_listen(self)

    def wait(self, us: float) -> None:
        bench = self.bench
        end = int(min(bench.now + max(us, 0) * 1000, self.deadline_ns))
        if self._real_zero_ns is not None:
            end = int(min(max(end, time.monotonic_ns() - self._real_zero_ns), self.deadline_ns))
        spent: set[object] = set()
        while not self._in_alarm:
            due = [key for key, each in self.alarms.items() if each.due_ns <= end]
            due = [key for key in due if key not in spent]
            key = min(due, key=lambda key: self.alarms[key].due_ns, default=None)
            if self._pause_before(end if key is None else self.alarms[key].due_ns):
                spent.clear()
                continue
            if key is None:
                break
            if self.alarms[key].once_per_wait:
                spent.add(key)
            self._fire(key)
        self._reach(end)
        if bench.now >= self.deadline_ns:
            self.stop()

    def stop(self) -> None:
        """End the script, and again at each wait if it catches that."""
        self.alarms.clear()
        self.deadline_ns, self.is_stopped = self.bench.now, True
        raise Stop

    def _pause_before(self, time_ns: int) -> bool:
        """Whether the script was held on its way to that time. Anything may have changed since."""
        return False

    def _reach(self, time_ns: int) -> None:
        self.bench.now = max(self.bench.now, time_ns)
        if self._real_zero_ns is not None:
            time.sleep(max(0, self._real_zero_ns + self.bench.now - time.monotonic_ns()) / 1e9)

    def _fire(self, key: object) -> None:
        alarm, bench = self.alarms[key], self.bench
        self._reach(alarm.due_ns)
        if alarm.period_ns is None:
            del self.alarms[key]
        else:
            alarm.due_ns = bench.now + alarm.period_ns
        self._in_alarm = True
        try:
            alarm.action()
        finally:
            self._in_alarm = False
