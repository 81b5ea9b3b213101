"""rp2040py's own engine: slow, needs no compiler, and is what the compiled one must equal."""

from rp2040py.execute_batch import execute_batch


class ReferenceEngine:
    """All that rp2040py's native loop needs of a simulator. It reads `stopped` at every step."""

    __slots__ = ("clock", "rp2040", "stopped")

    def __init__(self, mcu):
        self.rp2040, self.clock, self.stopped = mcu, mcu.clock, True

    def run(self):
        while not self.stopped:
            execute_batch(self, 1)  # The clock ticks after every instruction.
