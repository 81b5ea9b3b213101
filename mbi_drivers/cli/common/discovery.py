"""Finds the one connected board, without opening any port."""

import os
import re
import string
from collections.abc import Iterable
from glob import glob
from pathlib import Path
from typing import Any

from serial.tools import list_ports

from . import CliError

_MOUNTS = ("/Volumes/*", "/media/*", "/media/*/*", "/run/media/*/*", "/mnt/*")


def serial_ports() -> list[Any]:
    return sorted(list_ports.comports())


def mount_points() -> list[Path]:
    if os.name == "nt":
        return [Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]]
    return [Path(path) for pattern in _MOUNTS for path in sorted(glob(pattern))]


def _circuitpython_drives(mounts: Iterable[Path]) -> dict[Path, str | None]:
    """Each with its board's ID. A drive can be renamed, but it always gets a boot_out.txt."""
    drives = {}
    for mount in mounts:
        try:
            banner = (mount / "boot_out.txt").read_text(errors="replace")
        except OSError:
            continue
        if "CircuitPython" in banner:
            uid = re.search(r"UID:(\w+)", banner)
            drives[mount] = uid[1].upper() if uid else None
    return drives


def find_board() -> Path | str:
    """The path of a CircuitPython drive, or the name of a serial port."""
    drives = _circuitpython_drives(mount_points())
    choices: dict[Path | str, str] = {drive: f"--drive {drive}" for drive in drives}
    for port in serial_ports():
        # A CircuitPython board has a port as well as a drive, and must count once.
        has_drive = (port.serial_number or "").upper() in drives.values() or (
            drives and (port.interface or "").startswith("CircuitPython")
        )
        if port.vid is not None and not has_drive:
            choices[port.device] = f"--port {port.device} ({port.description})"
    if not choices:
        raise CliError(
            "found no board: no USB serial port and no CIRCUITPY drive. Check that the cable "
            "carries data and that the board runs MicroPython or CircuitPython, or name it with "
            "--port or --drive"
        )
    if len(choices) > 1:
        raise CliError(f"found several boards. Choose with {' or '.join(choices.values())}")
    return next(iter(choices))
