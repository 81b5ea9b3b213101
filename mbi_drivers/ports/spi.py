"""Hardware SPI on `machine` and on `busio`, behind the same few calls."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .pin import Pin


def spi_port(spi: "Any", clk: "Pin", sdi: "Pin", sdo: "Pin | None") -> "Any":
    """Checks only: nothing moves until open()."""
    if hasattr(spi, "try_lock") or (spi is None and hasattr(clk, "io") and clk.real):
        from .spi_busio import BusioSPI

        return BusioSPI(spi, clk, sdi, sdo)
    if clk.mcu and sdi.mcu:
        return MachineSPI(spi, clk, sdi)
    raise ValueError(
        "SPI needs GPIOs of an RP2 or ESP32, or `board` pins: with these use BitBangTransport"
    )


def _field(spi: object, name: str) -> str:
    """machine.SPI tells its settings only in its repr."""
    parts = repr(spi).split(name)
    return parts[1].split(",")[0].rstrip(")") if len(parts) > 1 else ""


class MachineSPI:
    lends_pins = True

    def __init__(self, spi: "Any", clk: "Pin", sdi: "Pin") -> None:
        import machine

        self._machine, self._mem32 = machine, machine.mem32
        self.spi, self._is_own, self._pins = spi, spi is None, (clk, sdi)
        if spi is not None and (_field(spi, "sck="), _field(spi, "mosi=")) != (
            str(clk.number),
            str(sdi.number),
        ):
            raise ValueError("spi= must be a hardware SPI with clk as sck and sdi as mosi")
        if spi is not None and type(spi) is not machine.SPI:
            raise ValueError("spi= must be a hardware machine.SPI: for others use BitBangTransport")
        if sys.platform == "rp2":
            self._id, self._routes = clk.number >> 3 & 1, (1, 1)
            if (clk.number & 11, sdi.number & 11) != (8 * self._id + 2, 8 * self._id + 3):
                raise ValueError(
                    "clk and sdi must be SCK and TX of one SPI block, such as 2 and 3, or 10 and "
                    "11: rewire, or use connect()"
                )
        else:
            from .esp32 import spi_signals

            self._id = 1 if spi is None else int(_field(spi, "id="))
            self._routes = spi_signals(self._id)

    def _rp2_selectors(self, role: int) -> "list[int]":
        """The selectors of the pins that can be this block's RX (0) or SCK (2)."""
        clk = self._pins[0]
        numbers = range(48 if "RP2350" in sys.implementation._machine else 30)
        wanted = 8 * self._id + role
        return [clk.selector[0] + 8 * (n - clk.number) for n in numbers if n & 11 == wanted]

    def is_taken(self) -> bool:
        """Whether the block already drives some other pin."""
        if sys.platform == "esp32":
            from .esp32 import spi_is_taken

            return spi_is_taken([pin.number for pin in self._pins])
        ours = self._pins[0].selector[0]
        return any(self._mem32[at] & 31 == 1 for at in self._rp2_selectors(2) if at != ours)

    def open(self, ceiling: int) -> int:
        """Both pins are low outputs already, so that taking them back makes no edge."""
        self._rate = ceiling
        if sys.platform == "esp32":
            # ESP-IDF picks the nearest rate, which may be above the one asked for. Dividing by 3
            # leaves SCK high for 12.5 ns, and the first ESP32 refuses 2 on most pins.
            self._rate = 80_000_000 // max(4, -(-80_000_000 // ceiling))
        if self._is_own:
            # Before MicroPython 1.25, RP2 takes its default MISO pin in spite of miso=None.
            others = self._rp2_selectors(0) if sys.platform == "rp2" else []
            routes = [self._mem32[at] for at in others]
            sck, mosi = self._pins[0].raw, self._pins[1].raw
            self.spi = self._machine.SPI(self._id, self._rate, sck=sck, mosi=mosi, miso=None)
            for at, route in zip(others, routes):
                self._mem32[at] = route
        self.lock(None)
        return int(_field(self.spi, "baudrate="))

    def lock(self, _: None) -> None:
        """Undo whatever another user of the bus has set."""
        first = self._machine.SPI.MSB
        self.spi.init(baudrate=self._rate, polarity=0, phase=0, bits=8, firstbit=first)
        if sys.platform == "esp32":
            # On the block's own pins, SPI bypasses the selectors until the pin is set up again.
            for pin in self._pins:
                pin.output(0)
        self.give_back(None)

    def unlock(self, _: None) -> None:
        self.give_back(None)

    def take(self) -> None:
        for pin in self._pins:
            self._mem32[pin.selector[0]] = pin.selector[1]

    def give_back(self, _: None = None) -> None:
        self._mem32[self._pins[0].selector[0]] = self._routes[0]
        self._mem32[self._pins[1].selector[0]] = self._routes[1]

    def close(self) -> None:
        if self._is_own and self.spi:
            self.take()
            self.spi.deinit()
            self.spi = None
            for pin in self._pins:
                pin.output(0)
