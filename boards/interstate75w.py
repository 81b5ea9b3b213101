"""Pimoroni Interstate 75 W and a HUB75 panel. Copy this to the board as wiring.py.

    R1 G1 B1   0 1 2
    R2 G2 B2   3 4 5
    A B C D E  6 7 8 9 10
    CLK LE OE  11 12 13

The board plugs into the panel.

Set the size, and give the panel its own 5 V supply. Most panels need no more. If yours stays dark,
add chip= with the marking on its 24-pin chips. If the picture is in pieces, use find_panel().
"""

from mbi_drivers import HUB75, connect

bus = connect(sdi=(0, 1, 2, 3, 4, 5), clk=11, le=12, baudrate=21_000_000)
display = HUB75(bus, 64, 32, oe=13, address=(6, 7, 8, 9, 10))
if not display.background:
    try:
        display.background = True  # the CPU makes this scan, so a timer keeps the panel lit
    except RuntimeError as no_timer:  # as on CircuitPython
        print(no_timer)  # says how your script can keep it lit
