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

    def is_taken(self) -> bool:
        """Whether the block's clock already goes to some other pin."""
        clk = self._pins[0]
        if sys.platform == "rp2":
            step, numbers = 8, [n for n in range(30) if n & 11 == clk.number & 11]
        else:
            from .esp32 import pin_count

            step, numbers = 4, list(range(pin_count()))
        return any(
            self._mem32[clk.selector[0] + step * (n - clk.number)] & 511 == self._routes[0]
            for n in numbers
            if n != clk.number
        )

    def open(self, ceiling: int) -> int:
        """Both pins are low outputs already, so that taking them back makes no edge."""
        # ESP-IDF picks the nearest rate, which may be above the one asked for.
        self._rate = ceiling if sys.platform == "rp2" else 80_000_000 // -(-80_000_000 // ceiling)
        if self._is_own:
            sck, mosi = self._pins[0].raw, self._pins[1].raw
            self.spi = self._machine.SPI(self._id, self._rate, sck=sck, mosi=mosi, miso=None)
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
