"""Raspberry Pi Pico or Pico 2 and a Hacklab88 panel. Copy this to the board as wiring.py.

The panel's 2 x 17 connector, with the GPIO for each signal:

    1 to 8  +5 V       17  DCLK  7       21  A1  10
     9  G1  1          19  GCLK  8       22  A0   9
    10  R1  0          20  LE    6       23  A3  12
    11  R2  3                            24  A2  11
    12  B1  2
    13  B2  5
    14  G2  4          27 to 34  GND

Check with a meter first: another published pinout disagrees, even about power. The silkscreen
swaps C and D, and calls GCLK "OE".

Pass all 13 signals through two 74AHCT245 on 5 V. Only broken_leds() needs SDO: take it from the
last chip of lane R1 to GPIO 13, through a 74LVC1G17 on 3.3 V. Give the panel its own supply, and
join the grounds.
"""

from mbi_drivers import connect
from mbi_drivers.panels import Hacklab88

# Keep the lanes consecutive, and the address pins too: then PIO does all the work.
bus = connect(sdi=(0, 1, 2, 3, 4, 5), le=6, clk=7, sdo=13, baudrate=16_000_000)
display = Hacklab88(bus, gclk=8, address=(9, 10, 11, 12))
