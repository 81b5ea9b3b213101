"""Timing and heap measurement on a device, and the rows that benchmarks report."""

from typing import NamedTuple

HELPERS = """
import gc, time
try:
    now, since = time.ticks_us, time.ticks_diff
except AttributeError:
    now, since = lambda: time.monotonic_ns() // 1000, lambda a, b: a - b
"""


class Row(NamedTuple):
    what: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def target(self):
        if self.at_least is not None:
            return f">= {self.at_least:g}"
        return "" if self.at_most is None else f"<= {self.at_most:g}"

    @property
    def missed(self):
        too_low = self.at_least is not None and self.value < self.at_least
        return too_low or (self.at_most is not None and self.value > self.at_most)


def _loop(device, statement, repeats, before, result):
    """Run `statement` with `i` counting up, in a function, after one turn to warm it up."""
    device.run(
        f"{HELPERS}\n"
        f"def measure(repeats, leds=globals().get('leds')):\n"
        f"    gc.collect()\n"
        f"    start = {before}\n"
        f"    for i in range(repeats):\n"
        f"        {statement}\n"
        f"    return {result}\n"
        f"measure(1)",
        timeout_ms=60_000,
    )
    return device.eval(f"measure({repeats})", timeout_ms=60_000) / repeats


def microseconds(device, statement, repeats=10):
    """Time for one turn of a loop around `statement`, the loop included."""
    return _loop(device, statement, repeats, "now()", "since(now(), start)")


def allocated(device, statement, repeats=5):
    """Heap bytes taken by one `statement`. The collector is off, or it would hide some."""
    before, result = "gc.disable() or gc.mem_alloc()", "gc.enable() or gc.mem_alloc() - start"
    return _loop(device, statement, repeats, before, result)


def heap_used(device, code):
    """Heap bytes that stay taken after `code`."""
    free = "(gc.collect(), gc.mem_free())[1]"
    device.run("import gc")
    before = device.eval(free)
    device.run(code, timeout_ms=60_000)
    return before - device.eval(free)
