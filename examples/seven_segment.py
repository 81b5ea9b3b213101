"""Count the seconds on four seven-segment digits, each with an MBI5169.

OUT0 to OUT6 are segments a to g, and chip 0 has the units.
"""

import time

from mbi_drivers import MBI5169, connect

SEGMENTS = (0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F)

leds = MBI5169(connect(sdi=3, clk=2, le=5), chips=4, oe=6, rext=700)
seconds = 0
while True:
    for chip in range(leds.chips):
        leds.set_outputs(chip, SEGMENTS[seconds // 10**chip % 10])
    leds.show()
    time.sleep(1)
    seconds += 1
