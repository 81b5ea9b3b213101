"""A Pico with CircuitPython and a chain of MBI5030. Copy this to CIRCUITPY as wiring.py.

    GP3      SDI of the first chip; each chip's SDO goes to the next SDI
    GP2      DCLK of every chip
    GP5      LE of every chip
    GP6      GCLK of every chip
    GP4      SDO of the last chip; only read-back and the LED tests need it
    GND      GND of the chips and of the LED supply

Chips on 5 V need 5 V levels: pass the four outputs through a 74AHCT125 on 5 V, and bring SDO back
through a 74LVC1G17 on 3.3 V. Chips on 3.3 V connect directly: pass vdd=3.3.
Set rext to the resistor, in ohms, on each chip's R-EXT pin.
"""

import board

from mbi_drivers import MBI5030, connect

# Other boards have other names: dir(board) lists them. GCLK needs a pin with PWM.
bus = connect(sdi=board.GP3, clk=board.GP2, le=board.GP5, sdo=board.GP4)
leds = MBI5030(bus, chips=2, gclk=board.GP6, rext=700)
