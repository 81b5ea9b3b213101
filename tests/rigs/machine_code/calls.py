"""Gives Python's buffers addresses, and lays a call out in an emulated CPU's memory."""

import ctypes
import itertools
import struct
import sys
from typing import NamedTuple

PAGE = 0x1000
RUNTIME = 0x0100_0000  # a page of what viper's prologue reads
STACK_TOP, STACK_SIZE = 0x0200_0000, 0x4000
CODE = 0x0400_0000
HEAP, SLOT = 0x1000_0000, 0x10_0000  # each buffer ends a page before the end of its own slot
DEVICES = range(0x3F00_0000, 0xE000_0000)
WORD = 0xFFFF_FFFF
_ARGUMENT_SLOTS = 16
_MODULE_CONSTANTS = 32

# Places in mp_fun_table, from MicroPython's py/nativeglue.h.
_FROM_OBJECT, _TO_OBJECT, _DIVIDE, _MODULO, _TABLE_SIZE = 3, 4, 46, 47, 128
_CONSTANTS = {0x06: None, 0x0E: False, 0x1E: True}  # its first three, as py/obj.h encodes them
NO_RUNTIME = 0x00BAD000  # every other entry, unmapped


class Fault(AssertionError):  # noqa: N818
    """The code crashed, hung or strayed."""


class Region(NamedTuple):
    address: int
    data: bytes
    is_writable: bool

    @property
    def end(self):
        return self.address + len(self.data)

    @property
    def pages(self):
        return range(self.address // PAGE * PAGE, self.end, PAGE)


class Call(NamedTuple):
    """Holds no live object, so it can be kept and run on any build of its kernel."""

    arguments: tuple
    regions: tuple


class Outcome(NamedTuple):
    result: object
    changed: tuple  # (address, new contents) of each region that changed
    stores: tuple  # (address, value) of each store to a device's register, in order
    instructions: int | None = None  # the kernel's own, without the runtime's
    store_times: tuple | None = None  # instructions up to each store; not on Xtensa


def outcome(kernel, call, word, read, stores, *counts):
    """`read(address, size)` reads the memory that the call left."""
    changed = []
    for region in call.regions:
        data = bytes(read(region.address, len(region.data)))
        if data != region.data:
            if not region.is_writable:
                raise Fault(f"wrote to the read-only buffer at {region.address:#x}")
            changed.append((region.address, data))
    if kernel.returns == "object":
        if word not in _CONSTANTS:
            raise Fault(f"returned {word:#x} as an object")
        result = _CONSTANTS[word]
    else:
        result = {"bool": bool, "int": signed, "word": signed}.get(kernel.returns, int)(word)
    return Outcome(result, tuple(changed), tuple(stores), *counts)


def signed(word):
    return word - (word >> 31 << 32)


def entry(kernel, call, identity, divide, modulo):
    """The RUNTIME page, and the arguments for the registers. Takes three routines' addresses.

    Arguments go in raw, so the routine that converts to and from objects is the identity.
    """
    if not kernel.is_viper:
        return b"", (*call.arguments, 0, 0, 0, 0)[:4]
    table = [*_CONSTANTS] + [NO_RUNTIME] * (_TABLE_SIZE - len(_CONSTANTS))
    table[_FROM_OBJECT] = table[_TO_OBJECT] = identity
    table[_DIVIDE], table[_MODULO] = divide, modulo
    # The function object leads to its module's context, that to the constants, and one of
    # those is the table. Which one depends on the rest of the module, so here they all are.
    function, context, constants = (RUNTIME + 16 * n for n in range(3))
    table_at = constants + 4 * _MODULE_CONSTANTS
    words = [0, context, 0, 0, 0, 0, 0, constants, *[table_at] * _MODULE_CONSTANTS, *table]
    registers = (function, len(call.arguments), 0, RUNTIME + 4 * len(words))
    words += call.arguments
    return struct.pack(f"<{len(words)}I", *words), registers


def _host_address(buffer):
    """Where CPython keeps it: the only way to learn a memoryview's offset."""
    view = (ctypes.c_void_p * 16)()  # a Py_buffer, which starts with the address
    ctypes.pythonapi.PyObject_GetBuffer(ctypes.py_object(buffer), view, 0)
    address = view[0] or 0
    ctypes.pythonapi.PyBuffer_Release(view)
    return address


def _extent(buffer):
    """The object that owns the memory, and the first and last + 1 of its bytes."""
    view = memoryview(buffer)
    start = _host_address(view) - _host_address(view.obj)
    return view.obj, start, start + view.nbytes


def _base(slot, owner):
    size = memoryview(owner).nbytes
    assert size < SLOT - 2 * PAGE, "too big for a microcontroller"
    return HEAP + (slot + 1) * SLOT - PAGE - size & ~3


class Heap:
    """One board's. A call may touch its arguments, and whatever was given to `addressof`."""

    def __init__(self):
        self._owners, self._spans = {}, {}  # by slot
        self._places = {}

    def addressof(self, buffer):
        """Stands in for uctypes.addressof, which does not keep its buffer alive either."""
        owner, *span = _extent(buffer)
        slot = self._slot(owner, self._owners, _ARGUMENT_SLOTS)
        self._spans.setdefault(slot, set()).add(tuple(span))
        return _base(slot, owner) + span[0]

    @staticmethod
    def _slot(owner, owners, first):
        known = (slot for slot, each in owners.items() if each is owner)
        free = (slot for slot in itertools.count(first) if slot not in owners)
        slot = next(itertools.chain(known, free))
        owners[slot] = owner
        return slot

    def call(self, kernel, arguments):
        if len(arguments) != len(kernel.takes):
            raise TypeError(f"takes {len(kernel.takes)} arguments, not {len(arguments)}")
        self._places = {}
        for slot in list(self._owners):
            if sys.getrefcount(self._owners[slot]) <= 2:  # this table's, and the argument's
                del self._owners[slot], self._spans[slot]
        owners = dict(self._owners)
        spans = {slot: set(each) for slot, each in self._spans.items()}
        words = []
        for kind, value in zip(kernel.takes, arguments):
            assert kind != "object", "an object argument needs the whole runtime"
            if not isinstance(value, int):
                if kind in ("int", "uint", "bool"):
                    raise TypeError(f"can't convert {type(value).__name__} to {kind}")
                owner, *span = _extent(value)
                slot = self._slot(owner, owners, 0)
                spans.setdefault(slot, set()).add(tuple(span))
                value = _base(slot, owner) + span[0]
            words.append(bool(value) if kind == "bool" else value & WORD)
        regions = []
        for slot, owner in sorted(owners.items()):
            view = memoryview(owner).cast("B")
            for start, end in _merged(spans[slot]):
                address = _base(slot, owner) + start
                regions.append(Region(address, bytes(view[start:end]), not view.readonly))
                self._places[address] = owner, start
        return Call(tuple(words), tuple(regions))

    def keep(self, outcome):
        """Copy what the last call changed to the buffers that it was made from."""
        for address, data in outcome.changed:
            owner, start = self._places[address]
            memoryview(owner).cast("B")[start : start + len(data)] = data


def _merged(spans):
    merged = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1][1] = max(end, merged[-1][1])
        elif start < end:
            merged.append([start, end])
    return merged
