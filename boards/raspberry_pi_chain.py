"""Raspberry Pi with Blinka and a chain of MBI5169. Copy this beside your script as wiring.py.

    GPIO 17  SDI of the first chip; each chip's SDO goes to the next SDI
    GPIO 27  CLK of every chip
    GPIO 22  LE of every chip
    GPIO 18  OE of every chip, with 10 kohm to VDD so that it starts dark
    GPIO 23  SDO of the last chip; only read-back and the LED tests need it
    GND      GND of the chips and of the LED supply

Chips on 5 V need 5 V levels: pass the four outputs through a 74AHCT125 on 5 V, and bring SDO back
through a 74LVC1G17 on 3.3 V. Chips on 3.3 V connect directly: pass vdd=3.3.
Set rext to the resistor, in ohms, on each chip's R-EXT pin.
"""

import board

from mbi_drivers import MBI5169, connect

# Header pins 11, 13, 15, 16 and 12. An MBI5030 would need an oscillator on GCLK, and gclk=None.
bus = connect(sdi=board.D17, clk=board.D27, le=board.D22, sdo=board.D23)
leds = MBI5169(bus, chips=2, oe=board.D18, rext=700)
