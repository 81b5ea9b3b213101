"""Light every other LED of an MBI5169, dim them, and look for broken ones."""

from mbi_drivers import MBI5169, connect

leds = MBI5169(connect(sdi=3, clk=2, le=5, sdo=4), oe=6, rext=700)
leds[::2] = [1, 1, 1, 1]
leds.brightness = 0.25
leds.show()
print("open:", leds.open_channels())
