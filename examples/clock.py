"""A clock, with hands where there is room. `mpremote rtc --set` sets a MicroPython board's time."""

import math
import time

from wiring import display

WIDTH, HEIGHT = display.width, display.height
RADIUS = min(WIDTH, HEIGHT) // 2 - 0.9  # if whole, a board's short floats would round otherwise
WHITE, AMBER, RED = display.rgb(255, 255, 255), display.rgb(255, 160, 0), display.rgb(255, 0, 0)


def point(turns, length):
    angle, length = 2 * math.pi * turns, length * RADIUS
    x, y = round(length * math.sin(angle)), round(length * math.cos(angle))
    return WIDTH // 2 + x, HEIGHT // 2 - y


def draw_hands(hour, minute, second):
    for mark in range(12):
        display.line(*(point(mark / 12, 0.9) + point(mark / 12, 1) + (AMBER,)))
    hands = ((hour + minute / 60) / 12, 0.5, WHITE), (minute / 60, 0.8, WHITE)
    for turns, length, colour in hands + ((second / 60, 0.85, RED),):
        display.line(*(point(0, 0) + point(turns, length) + (colour,)))


def draw_digits(hour, minute, second):
    if WIDTH >= 40:
        text = "%02d%s%02d" % (hour, " " if second & 1 else ":", minute)
    elif WIDTH >= 32:
        text = "%02d%02d" % (hour, minute)
    else:
        text = "%02d" % (minute if second & 1 else hour)  # they take turns
    display.text(text, (WIDTH - 8 * len(text)) // 2, (HEIGHT - 8) // 2, AMBER)


draw = draw_hands if RADIUS >= 12 else draw_digits
while True:
    now = time.localtime()[3:6]
    display.fill(0)
    draw(*now)
    display.show()
    while time.localtime()[5] == now[2]:
        display.refresh()  # a sleep would leave a CPU-paced panel dark
