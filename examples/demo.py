"""Text over a moving rainbow, for a 78 x 78 tile with SDO wired. `make demo` plays this."""

import math

from wiring import display

WIDTH, HEIGHT = display.width, display.height
WHITE = display.rgb(255, 255, 255)
SINE = [int(127.5 + 127.5 * math.sin(n * math.pi / 32)) for n in range(64)]
WHEEL = [display.rgb(SINE[n], SINE[n + 21 & 63], SINE[n + 43 & 63]) for n in range(64)]


def dots_of(text):
    """The pixels that the font lights, read back so that they can be drawn larger."""
    display.fill(0)
    display.text(text, 0, 0, WHITE)
    return [(x, y) for y in range(8) for x in range(8 * len(text)) if display.pixel(x, y)]


broken = display.broken_leds()
title = dots_of("MBI")
phase = 0
while True:
    display.fill(0)
    for x, y in title:
        display.fill_rect(6 + 3 * x, 4 + 3 * y, 3, 3, WHITE)
    for at, letter in enumerate("drivers"):
        display.text(letter, 11 + 8 * at, 30, WHEEL[6 * at + phase & 63])
    for x in range(WIDTH):
        crest = 42 + (SINE[x + phase & 63] + SINE[2 * x - phase & 63]) // 36
        for y in range(crest, HEIGHT):
            display.pixel(x, y, WHEEL[x // 2 + y - crest + phase & 63])
    display.show()
    phase = phase + 3 & 63
