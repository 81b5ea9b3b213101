"""ESP32-S3 and a DMG1083 tile. Copy this to the board as wiring.py.

The tile's 2 x 15 connector, row by row, with the GPIO for each signal:

    CS   -      SLK  -
    A    1      B    2
    OE   18     LAT  16
    CLK  17     NC   -
    C    39     D    40
    E    41     R1   4
    G1   5      B1   6
    GND  GND    R2   7
    G2   8      B2   9
    R3   10     G3   11
    B3   12     GND  GND
    R4   13     G4   14
    B4   15     NC   -
    SR   GND    NC   -
    MSI  -      MSO  -

"OE" is really GCLK. Keep SR low. The inputs need 5 V levels: pass all 20 signals through three
74AHCT245 on 5 V. SDO is not on this connector, and only broken_leds() needs it: take it from the
last chip of lane R1 to GPIO 21, through a 74LVC1G17 on 3.3 V.

The tile draws about 12 A and runs hot at full gain, so it starts at a low one. Give it its own
supply, and join the grounds.

On MicroPython, DMA makes the scan. That has not run on a board: if the picture is wrong, pass
cpu_scan=True. With PSRAM the CPU makes it anyway.

CircuitPython has no timers, so there the tile is lit only while your script calls show() or
refresh(), or runs refresh_task() under asyncio.
"""

from mbi_drivers import connect
from mbi_drivers.panels import DMG1083

# Avoid 0, 3, 45 and 46 (strapping), 19 and 20 (USB), 26 to 37 (flash, PSRAM), 43 and 44 (UART).
bus = connect(sdi=tuple(range(4, 16)), le=16, clk=17, sdo=21, baudrate=16_000_000)
display = DMG1083(bus, gclk=18, address=(1, 2, 39, 40, 41))
try:
    display.driver.background = True  # if the CPU makes the scan, a timer keeps the tile lit
except RuntimeError as no_timer:  # as on CircuitPython
    print(no_timer)  # says how your script can keep it lit
