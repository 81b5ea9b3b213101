"""Finds a free PIO state machine and loads a program into it."""

import sys
from array import array

from . import RUNTIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Pin

SETUP_ONLY = True


def fits(pins: "list[Pin]", run: "list[Pin]") -> bool:
    """Whether PIO can reach all these pins, and those of `run` have consecutive numbers."""
    return (
        sys.platform.lower().startswith("rp2")
        and all(pin.number is not None and pin.number < 32 for pin in pins)
        and all(pin.number == run[0].number + index for index, pin in enumerate(run))
    )


def freq() -> int:
    if RUNTIME == "circuitpython":
        return int(__import__("microcontroller").cpu.frequency)
    return int(__import__("machine").freq())


def start(
    code: "list[int]", wrap: int, side: "Pin", outs: "Any", sets: "Any", dma: bool = False
) -> "Any":
    """Run `code`, which wraps from its end to `wrap`. Raises OSError if nothing is free.

    `outs` and `sets` are runs of (pin, first level). Both shift registers shift left; with
    `dma` the machine pulls by itself.
    """
    if RUNTIME == "circuitpython":
        from .rp2pio import StateMachine as Twin

        return Twin(code, wrap, side, outs, sets, dma)
    return _start(code, wrap, side, outs, sets, dma)


def _start(code: "list[int]", wrap: int, side: "Pin", outs: "Any", sets: "Any", dma: bool) -> "Any":
    """Apart from start(), so that its variables do not fill CircuitPython's small stack."""
    import rp2
    from machine import mem32

    from .pio import StateMachine

    sm = StateMachine()
    sm.program = None
    options, pins = {"sideset_init": rp2.PIO.OUT_LOW}, {"sideset_base": side.raw}
    for name, run in (("out", outs), ("set", sets)):
        if run:
            options[name + "_init"] = tuple(rp2.PIO.OUT_LOW + level for _, level in run)
            pins[name + "_base"] = run[0][0].raw
    # The program is a list whose length depends on the version; its ends stay the same.
    program = rp2.PIOASMEmit(autopull=dma, **options).prog
    program[0] = array("H", code)
    program[-5] |= len(code) - 1 << 12 | wrap << 7

    # Before 1.26 the list has 8 entries, and none for the program's offset in PIO2: loading it
    # there writes the offset over EXECCTRL, and the machine runs without sending.
    is_rp2350 = "RP2350" in sys.implementation._machine
    blocks = 3 if is_rp2350 and len(program) > 8 else 2
    # From the top down, since other code mostly asks for machine 0.
    indices = range(4 * blocks - 1, -1, -1)
    for search in (False, True):
        for index in indices:
            base = 0x50200000 + 0x100000 * (index >> 2)
            sm.base, sm.flags = base + 0xC8 + 24 * (index & 3), base + 8
            sm.block, sm.mask = rp2.PIO(index >> 2), 1 << 24 + (index & 3)
            if is_rp2350 and mem32[base + 0x168]:
                continue  # GPIOBASE: other code has moved this block to GPIOs 16-47
            if mem32[base] >> (index & 3) & 1 or not _is_free(sm, side, program, search):
                continue
            try:
                sm.raw = rp2.StateMachine(index)
                sm.block.add_program(program)
            except (OSError, ValueError):
                continue  # the radio has the machine, or the block has no room
            try:
                sm.program = program
                if dma:
                    sm.dma = rp2.DMA()
                    treq = 8 * (index >> 2) + (index & 3)
                    ctrl = sm.dma.pack_ctrl(inc_write=False, bswap=True, treq_sel=treq)
                    sm.dma.config(write=base + 16 + 4 * (index & 3), ctrl=ctrl)
                sm.raw.init(program, **pins)
                sm.raw.active(1)
            except BaseException:
                sm.close()
                raise
            return sm
    raise OSError("no PIO state machine is free: deinit() another user, or use BitBangTransport")


def _is_free(sm: "Any", side: "Pin", program: "Any", search: bool) -> bool:
    """Whether a stopped machine belongs to nobody. MicroPython keeps no record to ask."""
    from machine import mem32

    value = mem32[sm.base + 20]
    if not search:
        # Never used, or left by a soft reset with this very clock as its one side-set pin.
        return bool(value == 0x14000000 or (value >> 29 & 7, value >> 10 & 31) == (1, side.number))
    # A soft reset frees programs but leaves registers. Fill the free memory to map it.
    probes = []
    try:
        while True:
            probe = [array("H", (0,))] + [-1] * (len(program) - 1)
            sm.block.add_program(probe)
            probes.append(probe)
    except OSError:
        return any(mem32[sm.base + 4] >> 12 & 31 == max(probe[1:]) for probe in probes)
    finally:
        for probe in probes:
            sm.block.remove_program(probe)
