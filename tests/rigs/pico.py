"""Stock MicroPython on an emulated Raspberry Pi Pico, driven through its raw REPL."""

from .device import DeviceError
from .firmware import MICROPYTHON, MICROPYTHON_PICO_W
from .package import as_bytes, package_files
from .raw_repl import RawRepl, littlefs_image
from .rp2040.board import Board
from .rp2040.usb_serial import UsbSerial

__all__ = ["DeviceError", "Pico", "PicoW", "skip_without_firmware"]

skip_without_firmware = MICROPYTHON.skip_if_missing


class Pico(RawRepl, Board):
    """`files` maps paths to contents; `package` puts mbi_drivers in /lib as "mpy" or "py"."""

    FIRMWARE, FILESYSTEM_OFFSET, BLOCK_COUNT = MICROPYTHON, 0xA0000, 352

    def __init__(self, files=None, package="mpy"):
        self.is_linked = package == "mpy"
        lib = package_files(package, "armv6m", platform=self.PLATFORM)
        image = littlefs_image(lib | as_bytes(files), self.BLOCK_COUNT)
        super().__init__(self.FIRMWARE, self.FILESYSTEM_OFFSET, image)
        self._serial = UsbSerial(self.mcu, self._pause)
        self._enter_raw_repl()


class PicoW(Pico):
    """It has that firmware's heap, flash and modules, but no radio."""

    FIRMWARE, FILESYSTEM_OFFSET, BLOCK_COUNT = MICROPYTHON_PICO_W, 0x12C000, 212
