"""Builds the table that native/shift_lanes.py works from; the layout is described there."""

from array import array

from .stream import sample_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import Transport

SCAN_AT = 14
_MASKS_AT = 22
_SIZE = _MASKS_AT + 256


def lane_plan(bus: "Transport", live: int = 1) -> "array[int]":
    """With live=0 the masks are empty: the kernel takes as long but moves nothing."""
    plan = array("I", bytes(4 * _SIZE))
    lanes = [each.gpio for each in bus._sdi]
    # Slots 7 and 10 are the lanes' two banks, which are the same one on most boards.
    for at, gpio in ((1, bus._clk.gpio), (4, bus._le.gpio), (7, min(lanes)), (10, max(lanes))):
        plan[at], plan[at + 1], bit = gpio
        plan[at + 2] = bit * live
    plan[9] = plan[12] = 0
    plan[13] = sample_bits(bus.lanes)
    for lane, (set_address, _, bit) in enumerate(lanes):
        bank = 0 if set_address == plan[7] else 1
        plan[9 + 3 * bank] |= bit * live
        table = _MASKS_AT + 128 * (lane // 6) + bank
        for sample in range(64):
            if sample >> lane % 6 & 1:
                plan[table + 2 * sample] |= bit * live
    return plan
