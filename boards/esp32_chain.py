"""ESP32 and a chain of MBI5030. Copy this to the board as wiring.py.

    GPIO 23  SDI of the first chip; each chip's SDO goes to the next SDI
    GPIO 18  DCLK of every chip
    GPIO 21  LE of every chip
    GPIO 22  GCLK of every chip
    GPIO 19  SDO of the last chip; only read-back and the LED tests need it
    GND      GND of the chips and of the LED supply

Chips on 5 V need 5 V levels: pass the four outputs through a 74AHCT125 on 5 V, and bring SDO back
through a 74LVC1G17 on 3.3 V. Chips on 3.3 V connect directly: pass vdd=3.3.
Set rext to the resistor, in ohms, on each chip's R-EXT pin.
"""

from mbi_drivers import MBI5030, connect

# These are for the first ESP32. Avoid 0, 2, 5, 12 and 15 (strapping), 1 and 3 (UART), 6 to 11
# (flash), 16 and 17 (PSRAM). 34 to 39 are inputs only.
bus = connect(sdi=23, clk=18, le=21, sdo=19)
leds = MBI5030(bus, chips=2, gclk=22, rext=700)
