"""A board's files: through CircuitPython's USB drive, or through MicroPython's REPL.

Each is written under one spare name, and takes its own only when it is whole.
"""

import hashlib
import os
import struct
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from mpremote.transport import TransportError

from ..builds.compiler import mpy_version
from ..builds.targets import TARGETS, Target, for_firmware
from ..common import CliError
from ..common.whole_files import PART_SUFFIX, replacing

_PART = "incoming" + PART_SUFFIX
_ANSWER_S = 3
_SPARE_BLOCKS, _DATA_PERCENT = 4, 99  # the rest is for a small file and the file system's records

# mpremote leaves `f` open if it is stopped, and an open file holds on to its blocks.
_DISCARD = """\
import os
for step in (lambda: f.close(), lambda: os.remove(%r)):
 try:
  step()
 except (NameError, AttributeError, OSError):
  pass
"""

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
        with suppress(OSError):
            self.remove(_PART)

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
        with replacing(self._root / path, self._root / _PART) as part:
            part.write_bytes(content)

    def remove(self, path: str) -> None:
        (self._root / path).unlink()

    def remove_if_empty(self, folder: str) -> None:
        if (self._root / folder).is_dir() and not os.listdir(self._root / folder):
            (self._root / folder).rmdir()


class Remote:
    """Paths are relative to the folder that holds lib/: the top, or /flash on some boards."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        transport.exec("import os, sys")
        runtime, self._mpy, paths, self._platform = transport.eval(
            "(sys.implementation.name, getattr(sys.implementation, '_mpy', 0), sys.path, "
            "sys.platform)"
        )
        if runtime == "circuitpython":
            raise CliError("this board runs CircuitPython: give its CIRCUITPY drive with --drive")
        libs = [path for path in paths if path.endswith("/lib") and not path.startswith("/rom")]
        if not libs:
            raise CliError(f"this board has no lib folder on its sys.path, which is {paths}")
        self._root = libs[0].removesuffix("lib")
        self._folders = {PurePosixPath()}
        self._part = self._root + _PART
        transport.exec(_DISCARD % self._part)

    def target(self) -> Target:
        return for_firmware(self._mpy, mpy_version(), self._platform)

    def exists(self, path: str) -> bool:
        return bool(self._transport.fs_exists(self._root + path))

    def size(self, path: str) -> int:
        """0 if there is no such file."""
        return int(self._transport.fs_stat(self._root + path).st_size) if self.exists(path) else 0

    def room(self) -> int:
        """The bytes that one more file can have."""
        block_bytes, _, _, free, *_ = self._transport.eval(f"os.statvfs({self._root!r})")
        return int(block_bytes * (free - _SPARE_BLOCKS) * _DATA_PERCENT // 100)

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
        try:
            self._transport.fs_writefile(self._part, content, chunk_size=1024)
            self._transport.exec(f"os.rename({self._part!r}, {self._root + path!r})")
        except BaseException:
            # If the board is out of reach, the next connection does this.
            with suppress(OSError, TransportError, struct.error):
                self._transport.enter_raw_repl(soft_reset=False, timeout_overall=_ANSWER_S)
                self._transport.exec(_DISCARD % self._part)
            raise

    def remove(self, path: str) -> None:
        self._transport.fs_rmfile(self._root + path)

    def remove_if_empty(self, folder: str) -> None:
        path = self._root + folder
        if self._transport.fs_isdir(path) and not self._transport.fs_listdir(path):
            self._transport.fs_rmdir(path)
