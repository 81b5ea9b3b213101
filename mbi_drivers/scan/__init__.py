"""GCLK and row sequencing for scan chips.

A scan is *parked* in the dead time before line 0: GCLK low, outputs off, row 0 selected.
Every kind of scan starts parked and has these methods:

    load(stream)    send a frame while GCLK runs, and let 50 more pulses pass
    park()          stop there, so that commands can be sent
    resume(n, even) run again, with n GCLK pulses to a line; `even` asks for a 50 % duty
    select(line)    while parked, move on to the next row; `line` is that row's number
    refresh()       run one pass, where the CPU does the work
    watch(watch)    while parked, move GCLK and the rows in its sight; returns those pins
    close()

and before any pin moves, ceiling(clocks): the fastest DCLK for latches of that many clocks.
"""

DEAD_HIGH_NS = 300
DEAD_LOW_NS = 1200
PULSES_BEFORE_VSYNC = 50
