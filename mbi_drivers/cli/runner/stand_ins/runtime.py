"""What MicroPython's runtime has and CPython's lacks: `uctypes`, `gc`'s figures, the u-names."""

import _thread
import gc
import importlib
from types import ModuleType, SimpleNamespace
from typing import Any, NoReturn

from . import module

_U_NAMES = "array binascii collections errno io json os random re select socket struct"
# A script's heap is not simulated; these are of the order of a Pico's.
_FREE_BYTES, _USED_BYTES = 200_000, 30_000


class Implementation(SimpleNamespace):
    """`sys.implementation`, which on MicroPython is a tuple as well."""

    def __getitem__(self, index: Any) -> Any:
        return (self.name, tuple(self.version[:3]))[index]


class _Address(int):
    """Carries its buffer, so that no script gets at the PC's own memory."""

    view: memoryview

    def __add__(self, offset: int) -> "_Address":
        if offset < 0:
            raise ValueError("the simulator has no memory before a buffer")
        return _address(int(self) + offset, self.view[offset:])


def _address(number: int, view: memoryview) -> _Address:
    address = _Address(number)
    address.view = view
    return address


def _bytearray_at(address: int, size: int) -> memoryview:
    if not isinstance(address, _Address) or size > len(address.view):
        raise ValueError("the simulator has no memory outside a buffer given to addressof()")
    return address.view[:size]


def _refuse_thread(*_: object) -> NoReturn:
    raise NotImplementedError("threads are not simulated: call the function, or use asyncio")


def modules() -> dict[str, ModuleType]:
    made = [
        module(
            "uctypes",
            addressof=lambda buffer: _address(id(buffer), memoryview(buffer).cast("B")),
            bytearray_at=_bytearray_at,
            bytes_at=lambda address, size: bytes(_bytearray_at(address, size)),
        ),
        module(
            "gc",
            __getattr__=lambda name: getattr(gc, name),
            mem_free=lambda: _FREE_BYTES,
            mem_alloc=lambda: _USED_BYTES,
            threshold=lambda amount=None: -1,
        ),
        module(
            "_thread",
            __getattr__=lambda name: getattr(_thread, name),
            start_new_thread=_refuse_thread,
        ),
    ]
    aliases = {"u" + name: importlib.import_module(name) for name in _U_NAMES.split()}
    return aliases | {each.__name__: each for each in made}
