"""Writes a file so that, whatever stops it, the old one stays until the new one is whole."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Always the same, so that the next run clears up after one that had no chance to.
PART_SUFFIX = ".mbi-part"


@contextmanager
def replacing(path: Path, part: Path | None = None) -> Iterator[Path]:
    """Yields the path to write to: `part`, which by default is beside the file."""
    if path.exists() and not path.is_file():
        yield path  # a pipe or a device has no content to lose, and must stay what it is
        return
    path = path.resolve()  # a link stays a link
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    part = part or path.with_name(path.name + PART_SUFFIX)
    try:
        yield part
        # People unplug a board as soon as the bar is full.
        with part.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no old file, and FAT has no modes
            shutil.copymode(path, part)
        part.replace(path)
        _flush_folder(path.parent)
    finally:
        with suppress(OSError):
            part.unlink()


def _flush_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
