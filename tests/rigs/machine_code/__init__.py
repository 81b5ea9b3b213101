"""Runs the kernels as the machine code that each release of mpy-cross makes of them.

kernel = load(path, "1.25", "xtensawin")["name"]
heap = Heap()
call = heap.call(kernel, arguments)  # ints and buffers; tables may hold heap.addressof()
outcome = run(kernel, call, count=True)
heap.keep(outcome)  # the buffers change only now
"""

import functools

from . import arm_and_riscv, xtensa
from .calls import Call, Fault, Heap, Outcome
from .compilers import ARCHITECTURES, BROKEN, COMPILERS, NEWEST, Kernel, decorated, load

__all__ = ["ARCHITECTURES", "BROKEN", "COMPILERS", "NEWEST"]
__all__ += ["Call", "Fault", "Heap", "Kernel", "Outcome", "decorated", "load", "run"]


@functools.lru_cache(4096)
def run(kernel, call, count=False, limit=500_000_000):
    """The `Outcome`, or `Fault`. Counting is slower. A call that takes over `limit` has hung."""
    cpu = xtensa if kernel.arch == "xtensawin" else arm_and_riscv
    return cpu.run(kernel, call, count, limit)
