"""Turns what the user gave into pins, and hands them to their new owner."""

import gc
import sys
from struct import pack_into

from . import IS_RP2350, darken_at_exit, owners

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Pin

SETUP_ONLY = True


def tidy() -> None:
    """Collect garbage between the steps of a set-up.

    Otherwise each import leaves a few live objects further up the heap, until no gap is wide
    enough for a frame.
    """
    if hasattr(gc, "mem_free"):  # CPython has no need, and would take long
        gc.collect()


def shed(force: bool = False, key: object = None) -> None:
    """Unload the modules marked SETUP_ONLY: on a Pico they would double a driver's heap.

    Compiled modules load again in milliseconds. Source takes seconds, so it goes only by `force`.
    `key` is a module to spare.
    """
    force = force and sys.implementation.name != "cpython"
    for name, module in list(sys.modules.items()):
        if (
            name.startswith("mbi_drivers.")
            and hasattr(module, "SETUP_ONLY")
            and module is not key
            and (force or getattr(module, "__file__", "").endswith(".mpy"))
        ):
            path, value = name.rsplit(".", 1)
            del sys.modules[name]
            delattr(sys.modules[path], value)
    tidy()


def wrap(name: str, value: "Any") -> "Pin":
    """`name` is the argument that `value` was given for. Nothing moves."""
    try:
        import machine

        native = type(value) in (int, machine.Pin)
    except (ImportError, AttributeError):
        native = False
    if not native:
        from . import pin as others

        return others.wrap(name, value)

    from .machine_pin import MachinePin

    try:
        pin = MachinePin(machine.Pin(value) if type(value) is int else value)
    except ValueError:
        raise ValueError("%s: this board has no GPIO %d" % (name, value))
    # No port tells a Pin's number, except in its repr: Pin(4) or Pin(GPIO4, mode=OUT).
    label = repr(pin.raw)[4:-1].split(",")[0].replace("GPIO", "")
    if label.isdigit():
        pin.key = pin.number = int(label)
        if sys.platform == "rp2":
            _map_rp2(pin, pin.number)
        elif sys.platform == "esp32":
            from .esp32 import map_pin

            map_pin(name, pin, pin.number)
    return pin


def _map_rp2(pin: "Pin", number: int) -> None:
    set_address, clear_address, selectors = 0xD0000014, 0xD0000018, 0x40014004
    if IS_RP2350:
        set_address = 0xD0000018 + 4 * (number >> 5)
        clear_address, selectors = set_address + 8, 0x40028004
    pin.mcu = "rp2"
    pin.gpio = (set_address, clear_address, 1 << (number & 31))
    pin.selector = (selectors + 8 * number, 5)


def check(pins: "list[Pin]") -> None:
    keys = [pin.key for pin in pins]
    for pin in pins:
        if keys.count(pin.key) > 1:
            raise ValueError("%r is given twice: each signal needs its own pin" % pin.raw)


def keep_frame(bus: "Any", old: "Any") -> None:
    """Set the frame of the driver on transport `old` aside for the next driver on `bus`.

    Freed, a big frame's gap would be broken up before its successor asks for it.
    """
    if getattr(bus, "_spare", True) is None and getattr(old, "_driver", None) is not None:
        bus._spare = old._driver._data


def take_frame(bus: "Any", size: int) -> bytearray:
    """Zeros: in the frame that was set aside, if that has this size."""
    data: bytearray | None = bus._spare
    bus._spare = None
    if data and len(data) == size:
        pack_into("%ds" % size, data, 0, b"")  # pads with zeros, in place
        return data
    data = None
    tidy()
    return bytearray(size)


def claim(owner: "Any") -> None:
    """Take over `owner._pins`, shutting down whoever held them."""
    for pin in owner._pins:
        if pin.real:
            darken_at_exit()
            old = owners.get(pin.key, owner)
            if old is not owner and not (pin.key in old._shared and pin.key in owner._shared):
                keep_frame(owner, old)
                old.deinit()
            owners[pin.key] = owner
