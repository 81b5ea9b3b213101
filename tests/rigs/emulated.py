"""What the emulated boards have in common: time passes only when a test asks."""

from .device import Device

DEFAULT_TIMEOUT_MS = 5_000


class Emulated(Device):
    """Every time and time-out here is emulated time. A board has `now_ns` and `_run_to`."""

    def idle(self, ms):
        """Let `ms` pass, whatever the device is doing."""
        end_ns = self.now_ns + round(ms * 1e6)
        while self.now_ns < end_ns:
            self._run_to(end_ns)

    def run_until(self, predicate, timeout_ms=None, poll_us=50):
        """Run until `predicate()` holds. It is tried every `poll_us` and on serial output."""
        timeout_ms = DEFAULT_TIMEOUT_MS if timeout_ms is None else timeout_ms
        deadline_ns = self.now_ns + round(timeout_ms * 1e6)
        while not predicate():
            if self.now_ns >= deadline_ns:
                raise TimeoutError(f"still waiting after {timeout_ms} ms of emulated time")
            self._run_to(min(deadline_ns, self.now_ns + poll_us * 1000))

    def _await_serial(self, predicate, timeout_ms=None):
        self.run_until(predicate, timeout_ms, poll_us=float("inf"))

    def _run_to(self, end_ns):
        """Run until `end_ns`. Serial output ends the run early."""
        raise NotImplementedError
