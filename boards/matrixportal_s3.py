"""Adafruit MatrixPortal S3 and a HUB75 panel. Copy this to the board as wiring.py.

    R1 G1 B1   42 41 40
    R2 G2 B2   38 39 37
    A B C D E  45 36 48 35 21
    CLK LE OE  2 47 14

A solder jumper moves E from the connector's pin 8 to pin 16.

DMA lights six bits a colour, unless the firmware keeps its heap in this board's PSRAM, as plain
ESP32_GENERIC_S3 does. The panel then has eight colours, and says which firmware to try.

Set the size. If the panel stays dark or its picture is in pieces, find_panel() works out the other
arguments. Give the panel its own 5 V supply.
"""

from mbi_drivers import HUB75, connect

bus = connect(sdi=(42, 41, 40, 38, 39, 37), clk=2, le=47, baudrate=20_000_000)
display = HUB75(bus, 64, 32, oe=14, address=(45, 36, 48, 35, 21))
if not display.background:
    try:
        display.background = True  # where the CPU makes the scan, a timer keeps the panel lit
    except RuntimeError as no_timer:  # as on CircuitPython
        print(no_timer)  # says how your script can keep it lit
