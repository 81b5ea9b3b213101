"""Runs viper source under CPython: pointers reach buffers or a fake board, and loops take time."""

import ast
from array import array
from types import SimpleNamespace

# The fewest cycles that the drivers count on.
TURN_CYCLES = 4
STORE_CYCLES = 12
_BUFFER_SHIFT = 40  # buffers lie above every register


class _Timer(ast.NodeTransformer):
    def visit_While(self, node):
        if ast.unparse(node) == "while turns:\n    turns -= 1":
            return ast.copy_location(ast.parse("turns = _spin(turns)").body[0], node)
        return self.generic_visit(node)


def timed(tree):
    """Replace each pause loop with a call that spends its cycles at once."""
    return ast.fix_missing_locations(_Timer().visit(tree))


class _Register:
    def __init__(self, board, address):
        self._board, self._address = board, address

    def __setitem__(self, index, value):
        self._board.cycles += STORE_CYCLES
        self._board.mem32[self._address + 4 * index] = value


class _Pointer:
    def __init__(self, buffers, address, code):
        self._address, self._items = address, None  # a plain number may pose as a pointer
        if address >> _BUFFER_SHIFT:
            view = buffers[(address >> _BUFFER_SHIFT) - 1][address & (1 << _BUFFER_SHIFT) - 1 :]
            size = array(code).itemsize
            self._items, self._mask = view[: len(view) // size * size].cast(code), 256**size - 1

    def __int__(self):
        return self._address

    def __getitem__(self, index):
        assert index >= 0, "a read before the buffer"
        return self._items[index]

    def __setitem__(self, index, value):
        assert index >= 0, "a write before the buffer"
        self._items[index] = value & self._mask


def stand_ins(board):
    """A `micropython` module, and the names that the viper compiler provides."""
    buffers = []

    def pointer(target, code):
        if not isinstance(target, int | _Pointer):
            buffers.append(memoryview(target).cast("B"))
            target = len(buffers) << _BUFFER_SHIFT
        return _Pointer(buffers, int(target), code)

    def ptr32(target):
        if type(target) in (int, _Pointer) and not int(target) >> _BUFFER_SHIFT:
            return _Register(board, int(target))
        return target if getattr(target, "typecode", "") == "I" else pointer(target, "I")

    def viper(function):
        casts = [cast for name, cast in function.__annotations__.items() if name != "return"]

        def call(*arguments):
            try:
                return function(*(cast(each) for cast, each in zip(casts, arguments, strict=True)))
            finally:
                buffers.clear()

        return call

    def spin(turns):
        board.cycles += TURN_CYCLES * turns
        return 0

    names = {
        "ptr8": lambda target: pointer(target, "B"),
        "ptr16": lambda target: pointer(target, "H"),
        "ptr32": ptr32,
        "_spin": spin,
    }
    return SimpleNamespace(viper=viper), names
