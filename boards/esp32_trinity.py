"""ESP32 Trinity and a HUB75 panel. Copy this to the board as wiring.py.

    R1 G1 B1   25 26 27
    R2 G2 B2   14 12 13
    A B C D E  23 19 5 17 18
    CLK LE OE  16 4 15

It has no level shifter, and its 3.3 V is under what chips on 5 V ask for.

DMA lights six bits a colour. Use the plain ESP32_GENERIC firmware: the SPIRAM variant keeps its
heap where DMA cannot use it, if it finds PSRAM.

Set the size. If the panel stays dark or its picture is in pieces, find_panel() works out the other
arguments. Give the panel its own 5 V supply.
"""

from mbi_drivers import HUB75, connect

bus = connect(sdi=(25, 26, 27, 14, 12, 13), clk=16, le=4, baudrate=16_000_000)
display = HUB75(bus, 64, 32, oe=15, address=(23, 19, 5, 17, 18))
if not display.background:
    try:
        display.background = True  # where the CPU makes the scan, a timer keeps the panel lit
    except RuntimeError as no_timer:  # as on CircuitPython
        print(no_timer)  # says how your script can keep it lit
