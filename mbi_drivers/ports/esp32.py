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


def model() -> str:
    name: str = sys.implementation._machine
    return name.split(" with ")[-1].replace("-", "").upper()


def map_pin(name: str, pin: "Pin", number: int) -> None:
    """A family member that is not listed gets no map, and so runs plain Python."""
    if model() not in _MAPS:
        return
    base, selectors, plain, inputs_only = _MAPS[model()]
    if name != "sdo" and number in inputs_only:
        raise ValueError("%s: GPIO %d is input-only, so pick another" % (name, number))
    set_address = base + (0x08 if number < 32 else 0x14)
    pin.mcu = "esp32"
    pin.gpio = (set_address, set_address + 4, 1 << (number & 31))
    pin.selector = (base + selectors + 4 * number, plain)


def pin_count() -> int:
    return _EXTRAS[model()][0]


def spi_signals(host: int) -> "tuple[int, int]":
    """The selector values that route machine.SPI(host)'s SCK and MOSI to a pin."""
    clock = _EXTRAS[model()][host]
    return clock, clock + 2
