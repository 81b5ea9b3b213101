"""A plasma from integer tables. Python works once for each row, and blit() for each pixel."""

import math

from wiring import display

from mbi_drivers.graphics import hsv

try:
    from framebuf import GS8, RGB565, FrameBuffer
except ImportError:  # CircuitPython and CPython
    from mbi_drivers.graphics.canvas import GS8, RGB565, FrameBuffer

WIDTH, HEIGHT = display.width, display.height
SWAY = 32  # how far a row slides, in pixels
SINE = bytes(int(127.5 + 127.5 * math.sin(n * math.pi / 128)) for n in range(256))

# The colour wheel twice over, so that a palette can start anywhere on it.
wheel = bytearray(2 * 128)
strip = FrameBuffer(wheel, 128, 1, RGB565)
for n in range(128):
    strip.pixel(n, 0, hsv(n * 360 / 64, 1, 1))
palettes = [FrameBuffer(memoryview(wheel)[2 * n :], 64, 1, RGB565) for n in range(64)]

hues = bytearray(WIDTH + SWAY)
row = FrameBuffer(hues, len(hues), 1, GS8)
phase = 0
while True:
    for x in range(len(hues)):
        hues[x] = SINE[4 * x + phase & 255] + SINE[7 * x - 2 * phase & 255] >> 3
    for y in range(HEIGHT):
        slide = SINE[5 * y + 2 * phase & 255] * SWAY >> 8
        turn = SINE[3 * y - phase & 255] + phase >> 2 & 63
        display.blit(row, -slide, y, -1, palettes[turn])
    display.show()
    display.refresh()  # gives a CPU-paced panel more of the time
    phase = phase + 2 & 255
