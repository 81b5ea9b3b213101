"""Light half of an MBI5037 and test all of its LEDs without a flicker."""

from mbi_drivers import MBI5037, connect

leds = MBI5037(connect(sdi=3, clk=2, le=5, sdo=4), oe=6, rext=700)
leds[:8] = [1] * 8
leds.show()
leds.configure(short_threshold=0.58)
print("open:", leds.open_channels(), "short:", leds.short_channels())
