"""Stock MicroPython on an emulated Raspberry Pi Pico 2, behind the interface of `Pico`."""

from .firmware import MICROPYTHON_PICO2
from .package import as_bytes, package_files
from .raw_repl import RawRepl, littlefs_image
from .rp2350.board import Board, skip_without_emulator

FILESYSTEM_OFFSET, BLOCK_COUNT = 0x100000, 768


def skip_without_firmware():
    skip_without_emulator()
    MICROPYTHON_PICO2.skip_if_missing()


class Pico2(RawRepl, Board):
    """`files` maps paths to contents; `package` puts mbi_drivers in /lib as "mpy" or "py"."""

    def __init__(self, files=None, package="mpy"):
        self.is_linked = package == "mpy"
        lib = package_files(package, "armv7emsp", platform=self.PLATFORM)
        image = littlefs_image(lib | as_bytes(files), BLOCK_COUNT)
        super().__init__(MICROPYTHON_PICO2, FILESYSTEM_OFFSET, image)
        self._enter_raw_repl()
