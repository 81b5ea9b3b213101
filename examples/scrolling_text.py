"""Scrolls a message from right to left."""

from wiring import display

try:
    from time import ticks_diff, ticks_ms
except ImportError:  # CircuitPython and CPython
    from time import monotonic_ns

    def ticks_ms():
        return monotonic_ns() // 1_000_000

    def ticks_diff(new, old):
        return new - old


MESSAGE = "Hello from mbi-drivers!"
STEP_MS = 30

colour = display.rgb(255, 160, 0)
top = (display.height - 8) // 2
while True:
    for left in range(display.width - 1, -8 * len(MESSAGE), -1):
        started = ticks_ms()
        display.fill(0)
        display.text(MESSAGE, left, top, colour)
        display.show()
        while ticks_diff(ticks_ms(), started) < STEP_MS:
            display.refresh()  # a sleep would leave a CPU-paced panel dark
