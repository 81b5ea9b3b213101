"""Register maps of the ESP32 family, from ESP-IDF's headers."""

from machine import mem32

from ..._guards import const
from .. import BOARD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..pin import Gpio, Pin

_GPIO_OUT_W1TS = const(0x08)
_GPIO_OUT1_W1TS = const(0x14)  # for GPIOs 32 and up. Each W1TC is the next word
_IO_MUX_MCU_SEL_SHIFT = const(12)


class Chip:
    def __init__(
        self,
        *,
        gpios: int,
        inputs_only: "tuple[int, ...]" = (),
        gpio_base: int,
        func0_out_sel: int = 0x554,
        plain_gpio: int,  # SIG_GPIO_OUT_IDX
        spi_clocks: "tuple[int, ...]",  # the signals of SPI(1) and SPI(2). MOSI's is two higher
        spi_function: int,  # in IO_MUX, on SPI(1)'s own pins
        spi_mux: "dict[int, int]",  # the IO_MUX register of each of those
    ) -> None:
        self.gpios, self.inputs_only = gpios, inputs_only
        self.gpio_base, self.selectors = gpio_base, gpio_base + func0_out_sel
        self.plain_gpio, self.spi_clocks = plain_gpio, spi_clocks
        self.spi_function, self.spi_mux = spi_function, spi_mux

    def describe(self, name: str, number: int) -> "tuple[Gpio, int, int, bool]":
        """A pin's registers, its selector, that for a plain output, and if it has a pull-up."""
        if name != "sdo" and number in self.inputs_only:
            raise ValueError("%s: GPIO %d is input-only, so pick another" % (name, number))
        w1ts = self.gpio_base + (_GPIO_OUT_W1TS if number < 32 else _GPIO_OUT1_W1TS)
        gpio, selector = (w1ts, w1ts + 4, 1 << (number & 31)), self.selectors + 4 * number
        return gpio, selector, self.plain_gpio, number not in self.inputs_only


def _model() -> str:
    """Builds name the package too, as in ESP32-PICO-D4 or ESP32-S2FN4R2."""
    name = BOARD.split(" with ")[-1].replace("-", "").upper()
    if name.startswith("ESP32PICO") or name in ("ESP32D2WD", "ESP32UNICORE"):
        return "ESP32"
    return name if name[7:8].isdigit() else name[:7]  # a C61 is no C6


MODEL = _model()
# fmt: off
CHIP = {
    "ESP32": Chip(
        gpios=40, inputs_only=(34, 35, 36, 37, 38, 39), gpio_base=0x3FF44000, func0_out_sel=0x530,
        plain_gpio=256, spi_clocks=(8, 63), spi_function=1, spi_mux={14: 0x3FF49030, 13: 0x3FF49038}
    ),
    "ESP32S2": Chip(
        gpios=47, inputs_only=(46,), gpio_base=0x3F404000, plain_gpio=256,
        spi_clocks=(108, 72), spi_function=4, spi_mux={12: 0x3F409034, 11: 0x3F409030},
    ),
    "ESP32S3": Chip(
        gpios=49, gpio_base=0x60004000, plain_gpio=256,
        spi_clocks=(101, 66), spi_function=4, spi_mux={12: 0x60009034, 11: 0x60009030},
    ),
    "ESP32C3": Chip(
        gpios=22, gpio_base=0x60004000, plain_gpio=128,
        spi_clocks=(63,), spi_function=2, spi_mux={6: 0x6000901C, 7: 0x60009020},
    ),
    "ESP32C6": Chip(
        gpios=31, gpio_base=0x60091000, plain_gpio=128,
        spi_clocks=(63,), spi_function=2, spi_mux={6: 0x6009001C, 7: 0x60090020},
    ),
}.get(MODEL)
# fmt: on


def has_dma(pins: "list[Pin]") -> bool:
    """Whether this MCU can stream samples to those pins."""
    return MODEL in ("ESP32", "ESP32S3") and all(pin.gpio for pin in pins)


def dma_stream(pins: "list[Pin]", is_long: bool, is_clocked: bool = False) -> "Any":
    """The `Stream` of descriptors.py, or None. `is_clocked` says that its clock has a pin too."""
    if not has_dma(pins):
        return None
    if is_long:
        raise OSError("DMA's lines have up to 513 pulses, which bits=14 would do with")
    if MODEL == "ESP32":
        from . import i2s

        return i2s.Stream()
    from . import lcd_cam

    return lcd_cam.Stream(is_clocked)


def spi_signals(chip: Chip, host: int) -> "tuple[int, int]":
    """The selector values that route machine.SPI(host)'s SCK and MOSI to a pin."""
    return chip.spi_clocks[host - 1], chip.spi_clocks[host - 1] + 2


def spi_is_taken(chip: Chip, ours: "list[int]") -> bool:
    """Whether SPI(1) drives any GPIO but those, by its selector or directly."""
    for number, mux in chip.spi_mux.items():
        if number not in ours and mem32[mux] >> _IO_MUX_MCU_SEL_SHIFT & 7 == chip.spi_function:
            return True
    return any(
        mem32[chip.selectors + 4 * number] & 2 * chip.plain_gpio - 1 in spi_signals(chip, 1)
        for number in range(chip.gpios)
        if number not in ours
    )
