"""Scrolls a message from right to left."""

from wiring import display

from mbi_drivers.graphics import fonts, hsv

try:
    from time import ticks_diff, ticks_ms
except ImportError:  # CircuitPython and CPython
    from time import monotonic_ns

    def ticks_ms():
        return monotonic_ns() // 1_000_000

    def ticks_diff(new, old):
        return new - old


MESSAGE = "Hello from mbi-drivers! It is 21 °C in Zürich, and a café crème costs €4."
STEP_MS = 30

font = fonts.regular if display.height >= fonts.regular.height() else fonts.small
scale = 2 if display.height >= 32 else 1
width, height = display.measure(MESSAGE, font, scale)
top = (display.height - height) // 2
hue = 40
while True:
    colour = hsv(hue, 1, 1)
    for left in range(display.width - 1, -width, -1):
        started = ticks_ms()
        display.fill(0)
        display.text(MESSAGE, left, top, colour, font, scale)
        display.show()
        while ticks_diff(ticks_ms(), started) < STEP_MS:
            display.refresh()  # a sleep would leave a CPU-paced panel dark
    hue = (hue + 70) % 360
