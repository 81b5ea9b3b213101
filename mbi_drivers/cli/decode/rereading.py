"""Lets the start of a pipe be read twice."""

import io
from typing import IO, Any


class Rereadable(io.RawIOBase):
    """Copies what it reads to `spool`, until told that nobody will want it again."""

    def __init__(self, pipe: io.BufferedReader, spool: IO[bytes]) -> None:
        self._pipe, self._spool = pipe, spool
        self.is_keeping = True

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._spool.read(len(buffer))
        if not data:
            data = self._pipe.read(len(buffer))
            if self.is_keeping:
                self._spool.write(data)
        buffer[: len(data)] = data
        return len(data)
