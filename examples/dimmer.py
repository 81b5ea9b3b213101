"""A dimmer on an MBI5030: OUT0 fades up and down, in steps that look even."""

import time

from mbi_drivers import MBI5030, Strip, connect

lamps = Strip(MBI5030(connect(sdi=3, clk=2, le=5), gclk=6, rext=700), bpp=1)
lamps[1] = 128  # looks half as bright as 255

while True:
    for step in range(-255, 255):
        lamps[0] = 255 - abs(step)
        time.sleep(0.02)  # a little over the 16 ms of a PWM cycle
