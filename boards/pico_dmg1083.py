"""Raspberry Pi Pico or Pico 2 and a DMG1083 tile. Copy this to the board as wiring.py.

The tile's 2 x 15 connector, row by row, with the GPIO for each signal:

    CS   -      SLK  -
    A    16     B    17
    OE   14     LAT  12
    CLK  13     NC   -
    C    18     D    19
    E    20     R1   0
    G1   1      B1   2
    GND  GND    R2   3
    G2   4      B2   5
    R3   6      G3   7
    B3   8      GND  GND
    R4   9      G4   10
    B4   11     NC   -
    SR   GND    NC   -
    MSI  -      MSO  -

"OE" is really GCLK. Keep SR low. The inputs need 5 V levels: pass all 20 signals through three
74AHCT245 on 5 V. SDO is not on this connector, and only broken_leds() needs it: take it from the
last chip of lane R1 to GPIO 21, through a 74LVC1G17 on 3.3 V.

The tile draws about 12 A and runs hot at full gain, so it starts at a low one. Give it its own
supply, and join the grounds.
"""

from mbi_drivers import connect
from mbi_drivers.panels import DMG1083

# Keep the lanes consecutive, and the address pins too: then PIO does all the work.
bus = connect(sdi=tuple(range(12)), le=12, clk=13, sdo=21, baudrate=16_000_000)
display = DMG1083(bus, gclk=14, address=(16, 17, 18, 19, 20))
