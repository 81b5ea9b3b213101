"""A ramp of 16 greys on an MBI5030, at 12 mA."""

from mbi_drivers import MBI5030, connect

leds = MBI5030(connect(sdi=3, clk=2, le=5, sdo=4), gclk=6, rext=700)
leds[:] = [n * n * 291 for n in range(16)]
leds.current_ma = 12
leds.show()
print("open:", leds.open_channels(), "hot:", leds.overheated_chips())
