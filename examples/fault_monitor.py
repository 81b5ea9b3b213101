"""A sign that tests its own LEDs, shows how many are broken, and prints where. Needs SDO."""

import time

from wiring import display

PERIOD_S = 10  # the sign blinks during a test

known = None
while True:
    broken = display.broken_leds()
    if broken != known:
        print("%d broken LED(s)" % len(broken))
        for x, y, colour in broken:
            print("  %s at (%d, %d)" % (colour, x, y))
        known = broken

    text = str(len(broken)) if broken else "OK"
    colour = display.rgb(255, 64, 0) if broken else display.rgb(0, 255, 0)
    display.fill(0)
    display.text(text, (display.width - 8 * len(text)) // 2, (display.height - 8) // 2, colour)
    for x, y, _ in broken:
        display.rect(x - 2, y - 2, 5, 5, display.rgb(255, 255, 255))
    display.show()

    tested = time.time()
    while time.time() - tested < PERIOD_S:
        display.refresh()  # a sleep would leave a CPU-paced panel dark
