"""The PIO program that sends a stream, and its clock rate."""

from ..ports import pio_setup
from .stream import sample_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .pio import PIOTransport

SETUP_ONLY = True


def _code(lanes: int) -> "list[int]":
    """CLK is the side-set pin, and low unless marked. A clock takes 4 cycles, or 6 with lanes."""
    if lanes == 1:
        clock, high = [0x6101], 0x1100  # out pins, 1 [1]; then side 1 [1]
    else:
        # CircuitPython refuses to shift out more bits than there are pins, hence the detour.
        clock = [0x60C0 | sample_bits(lanes), 0xA106]  # out isr, n; mov pins, isr [1]
        high = 0x1200  # side 1 [2]
    le = 7 + len(clock)
    end = le + 6 + len(clock)
    return (
        [
            0x6021,  # out x, 1        skip to the group's first bit
            0x0020,  # jmp !x, 0
            0x6047,  # out y, 7        count + 1
            0x6038,  # out x, 24       clocks before LE
            0x0046,  # jmp x--, 6
            le,  #     jmp le
        ]
        + clock
        + [
            high | 0x0046,  # jmp x--, 6
            0x0080 | le + 2,  # le: jmp y--, rise
            end,  # jmp end
            0xE301,  # rise: set pins, 1 [3]
            0x0080 | le + 5,  # jmp y--, counted
            end,  # jmp end
        ]
        + clock  # counted:
        + [
            high | 0x0080 | le + 5,  # jmp y--, counted
            0xA103,  # end: mov pins, null [1]
            0xE700,  # set pins, 0 [7]
        ]
    )


def check(bus: "PIOTransport") -> None:
    if not pio_setup.fits(bus._pins[: bus.lanes + 2], bus._sdi):
        raise ValueError(
            "PIO needs GPIOs 0-31 of an RP2040 or RP2350, with the sdi lanes consecutive: "
            "rewire, or use connect()"
        )


def start(bus: "PIOTransport") -> None:
    freq, cycles = pio_setup.freq(), 4 if bus.lanes == 1 else 6
    # Whole CPU cycles to a clock: then the divider's jitter never makes a period short.
    half = -(-bus._pulse_ns * (freq // 1000) // 1_000_000)
    period = max(-(-freq // bus._ceiling), 2 * half, cycles)
    divider = -(-256 * period // cycles)
    if divider >> 24:
        raise ValueError("baudrate is too low for PIO: raise it, or use BitBangTransport")
    if not bus._sm:
        for pin in bus._pins[: bus.lanes + 2]:
            if pin.mcu:
                pin.output(0)  # the level that a scan by the CPU finds when it borrows the pin
        lanes = [(pin, 0) for pin in bus._sdi]
        bus._sm = pio_setup.start(_code(bus.lanes), 0, bus._clk, lanes, [(bus._le, 0)], True)
    bus._sm.divide(divider)
    bus.baudrate = freq // period  # the divider's rounding takes up to 0.4 % more off
    bus._us = 16_000_000 // bus.baudrate + 1
