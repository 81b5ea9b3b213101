"""A fake board's `micropython` and `uctypes` modules, whose kernels run as real machine code."""

from pathlib import Path
from types import SimpleNamespace

from rigs import machine_code

# An instruction takes one cycle, the fewest that it can. A store to a register waits for its bus.
STORE_WAIT_CYCLES = 2


class Emitter:
    """Set `arch` to None, before any import, for a firmware that runs only the Python twins.

    `calls` maps each distinct (file, function, call) that was made to its outcome.
    """

    def __init__(self, board, arch):
        self._board, self.arch = board, arch
        self._heap = machine_code.Heap()
        self.calls = {}
        self.micropython = SimpleNamespace(viper=self._emit, asm_thumb=self._emit, const=int)
        self.uctypes = SimpleNamespace(addressof=self._heap.addressof)

    def _emit(self, function):
        if not self.arch:
            raise SyntaxError("invalid micropython decorator")
        path, name = Path(function.__code__.co_filename), function.__name__
        kernel = machine_code.load(path, machine_code.NEWEST, self.arch)[name]

        def run(*arguments):
            call = self._heap.call(kernel, arguments)
            outcome = self.calls[path, name, call] = machine_code.run(kernel, call, count=True)
            self._heap.keep(outcome)
            board, done = self._board, 0
            for (address, value), time in zip(outcome.stores, outcome.store_times):
                board.cycles += time - done + STORE_WAIT_CYCLES
                board.mem32[address], done = value, time
            board.cycles += outcome.instructions - done
            return outcome.result

        return run
