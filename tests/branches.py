"""Raises Ctrl-C at a branch, which is where MicroPython and CircuitPython raise a pending one."""

import dis
import sys
from collections import Counter
from pathlib import Path

import mbi_drivers

PACKAGE = Path(mbi_drivers.__file__).parent
# Not the loops that move pins, which the other sweeps cover.
WATCHED = ("_guards.py", "chips", "scan/paced.py", "transports/bitbang.py", "transports/spi.py")
WATCHED += ("panels/panel.py", "panels/feed.py", "panels/outputs/streamed_lines.py")
PATHS = tuple(str(PACKAGE / name) for name in WATCHED)
BRANCHES = {code for name, code in dis.opmap.items() if "JUMP_" in name and "_IF_" in name}
BRANCHES.add(dis.opmap["FOR_ITER"])
TURNS = 2  # of each loop


def interrupt_at(operation, position):
    """Returns whether `operation` got as far as that branch."""
    seen, reached = Counter(), 0

    def on_call(frame, event, _):
        if not frame.f_code.co_filename.startswith(PATHS):
            return None
        frame.f_trace_opcodes = True
        path, caller = (frame.f_code,), frame
        while (caller := caller.f_back).f_code is not interrupt_at.__code__:
            path += (caller.f_code, caller.f_lasti)

        def on_step(frame, event, _):
            nonlocal reached
            if event == "opcode" and frame.f_code.co_code[frame.f_lasti] in BRANCHES:
                seen[path, frame.f_lasti] += 1
                if seen[path, frame.f_lasti] <= TURNS:
                    reached += 1
                    if reached == position:
                        raise KeyboardInterrupt  # which also ends the tracing
            return on_step

        return on_step

    earlier = sys.gettrace()
    sys.settrace(on_call)
    try:
        operation()
    except KeyboardInterrupt:
        assert reached == position
    else:
        assert reached < position, "a Ctrl-C was swallowed"
    finally:
        sys.settrace(earlier)
    return reached == position


def sweep(operation, before=lambda: None):
    """Interrupt `operation` at each branch in turn, and yield its number afterwards."""
    position, is_reached = 0, True
    while is_reached:
        position += 1
        before()
        is_reached = interrupt_at(operation, position)
        yield position
    assert position > 1
