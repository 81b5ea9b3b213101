"""Eight RGB LEDs on an MBI5324, with white balance by OE duty."""

from mbi_drivers import MBI5324, connect

leds = MBI5324(connect(sdi=3, clk=2, le=5, sdo=4), oe=(6, 7, 8), rext=1000)
leds.pixels.fill((1, 1, 1))
leds.pixels[0] = (1, 0, 0)
leds.brightness = (1.0, 0.6, 0.8)
leds.show()
print("open:", leds.open_channels())
