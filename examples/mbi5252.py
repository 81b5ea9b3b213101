"""A diagonal on a matrix of 16 columns and 4 rows behind one MBI5252."""

from mbi_drivers import MBI5252, connect

leds = MBI5252(connect(sdi=3, clk=2, le=5, sdo=4), lines=4, gclk=6, address=(7, 8), rext=1400)
for line in range(4):
    leds[16 * line + line] = leds.max_value
leds.show()
print("open:", leds.open_channels())
leds.refresh(100)  # keeps it lit on boards where the CPU makes the scan
