"""A MicroPython board's files, reached through mpremote."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from ..common import CliError
from ..common.builds.compiler import mpy_version
from ..common.builds.targets import Target, for_firmware

_SILENCE_S = 20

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

# A soft reset stops a scan with a row on, and PWM at either level. This must suit every release
# that a board may hold. deinit() changes `owners`, hence the copy.
_SHUT_DOWN = """\
import sys
for owner in list(sys.modules['mbi_drivers.ports'].owners.values()):
 try:
  owner.deinit()
 except Exception:
  pass
"""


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


def _reset_in_the_dark(transport: Any) -> None:
    transport.enter_raw_repl(soft_reset=False)
    # Whatever goes wrong here, such as no drivers being loaded, the reset still comes.
    with suppress(TransportError, struct.error):
        transport.exec_raw(_SHUT_DOWN, timeout=_SILENCE_S)
    transport.enter_raw_repl()


@contextmanager
def connected(port: str) -> Iterator[Remote]:
    """Stops whatever the board is running, darkens its LEDs, and leaves it at the REPL."""
    try:
        transport = SerialTransport(port)
    except (TransportError, ValueError):
        raise CliError(
            f"cannot open {port}. Check the name, close any editor or terminal that is using it, "
            "and on Linux check that you are in the port's group (often dialout)"
        )
    transport.serial.timeout = _SILENCE_S  # some of mpremote's reads would wait for ever
    try:
        try:
            _reset_in_the_dark(transport)
        except TransportError:
            raise CliError(
                f"no MicroPython prompt on {port}: reset the board, or check its firmware"
            )
        yield Remote(transport)
    except TransportExecError as error:
        raise CliError(f"the board on {port} reports an error:\n{error}")
    except (TransportError, struct.error) as error:
        raise CliError(f"lost the board on {port} ({error}): reset it and run this again")
    finally:
        with suppress(OSError):
            transport.exit_raw_repl()
        with suppress(OSError):
            transport.close()
