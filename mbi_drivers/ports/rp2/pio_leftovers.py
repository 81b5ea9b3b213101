"""Tells a state machine that other code still has from one that a soft reset has freed."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def is_unloaded(block: "Any", address: int, program_length: int) -> bool:
    """Whether that instruction is free. Only filling the block's free memory can tell."""
    probes: list[Any] = []
    try:
        while True:
            probe = [array("H", (0,))] + [-1] * (program_length - 1)
            block.add_program(probe)
            probes.append(probe)
    except OSError:
        return any(address == max(probe[1:]) for probe in probes)
    finally:
        for probe in probes:
            block.remove_program(probe)
