"""Register maps of the ESP32 family."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .pin import Pin

SETUP_ONLY = True

# GPIO base, offset of the output selectors, plain-GPIO selector value, input-only pins
_MAPS = {
    "ESP32": (0x3FF44000, 0x530, 256, (34, 35, 36, 37, 38, 39)),
    "ESP32S2": (0x3F404000, 0x554, 256, (46,)),
    "ESP32S3": (0x60004000, 0x554, 256, ()),
    "ESP32C3": (0x60004000, 0x554, 128, ()),
    "ESP32C6": (0x60091000, 0x554, 128, ()),
}
# GPIOs, then the clock signal of SPI(1) and SPI(2). MOSI's signal is two higher.
_EXTRAS = {
    "ESP32": (40, 8, 63),
    "ESP32S2": (47, 108, 72),
    "ESP32S3": (49, 101, 66),
    "ESP32C3": (22, 63),
    "ESP32C6": (31, 63),
}
# IO_MUX base, SPI(1)'s function there, and (GPIO, register) of its own SCK and MOSI pins
_DIRECT = {
    "ESP32": (0x3FF49000, 1, ((14, 0x30), (13, 0x38))),
    "ESP32S2": (0x3F409000, 4, ((12, 0x34), (11, 0x30))),
    "ESP32S3": (0x60009000, 4, ((12, 0x34), (11, 0x30))),
    "ESP32C3": (0x60009000, 2, ((6, 0x1C), (7, 0x20))),
    "ESP32C6": (0x60090000, 2, ((6, 0x1C), (7, 0x20))),
}


def model() -> str:
    """Boards name the package too, as in ESP32-PICO-D4 or ESP32-S2FN4R2."""
    name: str = sys.implementation._machine
    name = name.split(" with ")[-1].replace("-", "").upper()
    if name.startswith("ESP32PICO") or name in ("ESP32D2WD", "ESP32UNICORE"):
        return "ESP32"
    return name if name[7:8].isdigit() else name[:7]  # a C61 is no C6


def map_pin(name: str, pin: "Pin", number: int) -> None:
    """A family member that is not listed gets no map, and so runs plain Python."""
    if model() not in _MAPS:
        return
    base, selectors, plain, inputs_only = _MAPS[model()]
    if name != "sdo" and number in inputs_only:
        raise ValueError("%s: GPIO %d is input-only, so pick another" % (name, number))
    set_address = base + (0x08 if number < 32 else 0x14)
    pin.mcu, pin.has_pull_up = "esp32", number not in inputs_only
    pin.gpio = (set_address, set_address + 4, 1 << (number & 31))
    pin.selector = (base + selectors + 4 * number, plain)


def spi_is_taken(ours: "list[int]") -> bool:
    """Whether SPI(1) drives any GPIO but those, by its selector or directly."""
    from machine import mem32

    base, function, direct = _DIRECT[model()]
    for number, offset in direct:
        if number not in ours and mem32[base + offset] >> 12 & 7 == function:
            return True
    base, selectors, plain, _ = _MAPS[model()]
    signals = spi_signals(1)
    return any(
        mem32[base + selectors + 4 * number] & 2 * plain - 1 in signals
        for number in range(_EXTRAS[model()][0])
        if number not in ours
    )


def spi_signals(host: int) -> "tuple[int, int]":
    """The selector values that route machine.SPI(host)'s SCK and MOSI to a pin."""
    clock = _EXTRAS[model()][host]
    return clock, clock + 2
