"""A CircuitPython board's files, reached through its USB drive."""

import hashlib
import os
from pathlib import Path

from ..common.builds.targets import TARGETS, Target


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
