"""Hardware SPI on CircuitPython and Blinka."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..pin import Pin

_LOCK_MS = 1000


class BusioSPI:
    """It cannot lend its pins: between busio and digitalio the clock floats or is pulled up."""

    def __init__(self, spi: "Any", clk: "Pin", sdi: "Pin", sdo: "Pin | None") -> None:
        self.spi, self._is_own = spi, spi is None
        self._clk, self._sdi, self._sdo = clk, sdi, sdo
        self._is_locked = False

    def open(self, ceiling: int) -> int:
        from adafruit_bus_device.spi_device import SPIDevice

        if self.spi is None:
            import busio

            miso = self._sdo.raw if self._sdo else None
            self.spi = busio.SPI(self._clk.raw, MOSI=self._sdi.raw, MISO=miso)
        self._device = SPIDevice(self.spi, None, baudrate=ceiling)
        try:
            self.lock(None)
            return int(self.spi.frequency)
        except NotImplementedError:
            return ceiling  # not every Blinka board can tell
        finally:
            self.unlock(None)

    def lock(self, _: None) -> None:
        self.unlock(None)  # in case an earlier call was interrupted
        # SPIDevice would wait for ever.
        for _turn in range(_LOCK_MS):
            self._is_locked = True  # assumed, if Ctrl-C hides the answer
            self._is_locked = self.spi.try_lock()
            if self._is_locked:
                self.unlock(None)
                break
            self._clk.sleep_us(1000)
        else:
            raise OSError("the SPI bus stayed locked for a second: unlock it before show()")
        try:
            self._device.__enter__()
            self._is_locked = True
        finally:
            if not self._is_locked:
                self._release_quietly()

    def _release_quietly(self) -> None:
        try:
            self.spi.unlock()
        except ValueError:
            pass  # Blinka, if the lock was not taken after all

    def unlock(self, _: None) -> None:
        if self._is_locked:
            self._release_quietly()
            self._is_locked = False

    def close(self) -> None:
        if self._is_own and self.spi:
            self.spi.deinit()
            self.spi = None
