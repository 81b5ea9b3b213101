"""Hardware SPI on MicroPython."""

import machine
from machine import mem32

from ..._guards import const
from .. import IS_RP2, IS_RP2350

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .machine_pin import MachinePin

# On an RP2, a GPIO's number tells its block in bit 3 and its role in bits 1:0.
_RP2_BLOCK_AND_ROLE = const(0b1011)
_RP2_RX = const(0)
_RP2_SCK = const(2)
_RP2_TX = const(3)
_FUNCSEL_SPI = const(1)
_FUNCSEL_MASK = const(0x1F)
_ESP32_SPI_HZ = const(80_000_000)


def _field(spi: object, name: str) -> str:
    """machine.SPI tells its settings only in its repr."""
    parts = repr(spi).split(name)
    return parts[1].split(",")[0].rstrip(")") if len(parts) > 1 else ""


class MachineSPI:
    """Nothing moves until open()."""

    def __init__(self, spi: "Any", clk: "MachinePin", sdi: "MachinePin") -> None:
        self.spi, self._is_own, self._clk, self._sdi = spi, spi is None, clk, sdi
        if spi is not None:
            if (_field(spi, "sck="), _field(spi, "mosi=")) != (str(clk.number), str(sdi.number)):
                raise ValueError("spi= must be a hardware SPI with clk as sck and sdi as mosi")
            if type(spi) is not machine.SPI:
                raise ValueError("spi= must be a machine.SPI: for others use BitBangTransport")
        if IS_RP2:
            self._id, routes = clk.number >> 3 & 1, (_FUNCSEL_SPI, _FUNCSEL_SPI)
            if not (self._can_be(clk.number, _RP2_SCK) and self._can_be(sdi.number, _RP2_TX)):
                raise ValueError(
                    "clk and sdi must be SCK and TX of one SPI block, such as 2 and 3, or 10 and "
                    "11: rewire, or use connect()"
                )
        else:
            from ..esp32 import CHIP, spi_signals

            assert CHIP  # or the pins would have no registers
            self._id = 1 if spi is None else int(_field(spi, "id="))
            routes = spi_signals(CHIP, self._id)
        clk.keep_route(routes[0])
        sdi.keep_route(routes[1])

    def _can_be(self, gpio: int, role: int) -> bool:
        return gpio & _RP2_BLOCK_AND_ROLE == 8 * self._id + role

    def _rp2_selectors(self, role: int) -> "list[int]":
        """Of the other pins that can have that role."""
        clk, gpios = self._clk, range(48 if IS_RP2350 else 30)
        others = [gpio for gpio in gpios if self._can_be(gpio, role) and gpio != clk.number]
        return [clk.selector + 8 * (gpio - clk.number) for gpio in others]

    def is_taken(self) -> bool:
        """Whether the block already drives some other pin."""
        if IS_RP2:
            selectors = self._rp2_selectors(_RP2_SCK)
            return any(mem32[at] & _FUNCSEL_MASK == _FUNCSEL_SPI for at in selectors)
        from ..esp32 import CHIP, spi_is_taken

        return bool(CHIP and spi_is_taken(CHIP, [self._clk.number, self._sdi.number]))

    def open(self, ceiling: int) -> int:
        """Both pins are low outputs already, so that taking them back makes no edge."""
        # ESP-IDF picks the nearest rate, which may be above the one asked for. Dividing by 3
        # leaves SCK high for 12.5 ns, and the first ESP32 refuses 2 on most pins.
        self._hz = ceiling if IS_RP2 else _ESP32_SPI_HZ // max(4, -(-_ESP32_SPI_HZ // ceiling))
        if self._is_own:
            # Before MicroPython 1.25, RP2 takes its default MISO pin in spite of miso=None.
            routes = [(at, mem32[at]) for at in self._rp2_selectors(_RP2_RX)] if IS_RP2 else []
            sck, mosi = self._clk.raw, self._sdi.raw
            self.spi = machine.SPI(self._id, self._hz, sck=sck, mosi=mosi, miso=None)
            for at, route in routes:
                mem32[at] = route
        self.lock(None)
        return int(_field(self.spi, "baudrate="))

    def lock(self, _: None) -> None:
        """Undo whatever another user of the bus has set."""
        self.spi.init(baudrate=self._hz, polarity=0, phase=0, bits=8, firstbit=machine.SPI.MSB)
        if not IS_RP2:
            # On the block's own pins, SPI bypasses the selectors until the pin is set up again.
            self._clk.output(0)
            self._sdi.output(0)
        self.unlock(None)

    def take(self) -> None:
        self._clk.take()
        self._sdi.take()

    def unlock(self, _: None) -> None:
        self._clk.give_back()
        self._sdi.give_back()

    def close(self) -> None:
        if self._is_own and self.spi:
            self.take()
            self.spi.deinit()
            self.spi = None
            self._clk.output(0)
            self._sdi.output(0)
