"""A board's files: through CircuitPython's USB drive, or through MicroPython's REPL."""

import hashlib
import os
from pathlib import Path, PurePosixPath
from typing import Any

from ..common import CliError
from ..common.builds.compiler import mpy_version
from ..common.builds.targets import TARGETS, Target, for_firmware

# One round trip for all files. Without hashlib every file counts as changed.
_DIGESTS = """\
import os
def digest(path):
 try:
  import binascii, hashlib
  total = hashlib.sha256()
 except (ImportError, AttributeError):
  return '-'
 with open(path, 'rb') as file:
  while True:
   block = file.read(1024)
   if not block:
    return binascii.hexlify(total.digest()).decode()
   total.update(block)
def walk(folder):
 for entry in os.ilistdir(folder):
  path = folder + '/' + entry[0]
  if entry[1] & 0x4000:
   walk(path)
  else:
   print(digest(path), path)
walk(%r)
"""


class Drive:
    """Paths are relative to the top of the drive."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def target(self) -> Target:
        return TARGETS["circuitpython"]

    def exists(self, path: str) -> bool:
        return (self._root / path).exists()

    def digests(self, folder: str) -> dict[str, str]:
        return {
            path.relative_to(self._root).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in (self._root / folder).rglob("*")
            if path.is_file()
        }

    def read(self, path: str) -> bytes:
        return (self._root / path).read_bytes()

    def write(self, path: str, content: bytes) -> None:
        (self._root / path).parent.mkdir(parents=True, exist_ok=True)
        with (self._root / path).open("wb") as file:
            file.write(content)
            # People unplug the board as soon as the bar is full.
            file.flush()
            os.fsync(file.fileno())

    def remove(self, path: str) -> None:
        (self._root / path).unlink()

    def remove_if_empty(self, folder: str) -> None:
        if (self._root / folder).is_dir() and not os.listdir(self._root / folder):
            (self._root / folder).rmdir()


class Remote:
    """Paths are relative to the folder that holds lib/: the top, or /flash on some boards."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        transport.exec("import sys")
        runtime, self._mpy, paths = transport.eval(
            "(sys.implementation.name, getattr(sys.implementation, '_mpy', 0), sys.path)"
        )
        if runtime == "circuitpython":
            raise CliError("this board runs CircuitPython: give its CIRCUITPY drive with --drive")
        libs = [path for path in paths if path.endswith("/lib") and not path.startswith("/rom")]
        if not libs:
            raise CliError(f"this board has no lib folder on its sys.path, which is {paths}")
        self._root = libs[0].removesuffix("lib")
        self._folders = {PurePosixPath()}

    def target(self) -> Target:
        return for_firmware(self._mpy, mpy_version())

    def exists(self, path: str) -> bool:
        return bool(self._transport.fs_exists(self._root + path))

    def digests(self, folder: str) -> dict[str, str]:
        if not self.exists(folder):
            return {}
        lines = self._transport.exec(_DIGESTS % (self._root + folder)).decode().splitlines()
        pairs = (line.split(" ", 1) for line in lines)
        return {path.removeprefix(self._root): digest for digest, path in pairs}

    def read(self, path: str) -> bytes:
        return bytes(self._transport.fs_readfile(self._root + path))

    def write(self, path: str, content: bytes) -> None:
        for folder in reversed(PurePosixPath(path).parents):
            if folder not in self._folders and not self.exists(str(folder)):
                self._transport.fs_mkdir(f"{self._root}{folder}")
            self._folders.add(folder)
        self._transport.fs_writefile(self._root + path, content, chunk_size=1024)

    def remove(self, path: str) -> None:
        self._transport.fs_rmfile(self._root + path)

    def remove_if_empty(self, folder: str) -> None:
        path = self._root + folder
        if self._transport.fs_isdir(path) and not self._transport.fs_listdir(path):
            self._transport.fs_rmdir(path)
