"""What the readers of zip archives share."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ...common import CliError
from ...common.quantities import rate_in


@contextmanager
def unzipping(what: str) -> Iterator[None]:
    # zipfile passes on whatever its parts raise at a damaged or encrypted archive.
    faults = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError)
    try:
        yield
    except (*faults, ValueError, OverflowError) as error:
        raise CliError(f"{what} is damaged or cut short ({str(error)[:100]})") from None


def read_facts(archive: zipfile.ZipFile, name: str) -> dict[str, str]:
    """The `key = value` lines of a member."""
    with unzipping("the zip archive"), archive.open(name) as member:
        lines = member.read(1 << 16).decode(errors="replace").splitlines()
    parts = (line.partition("=") for line in lines)
    return {key.strip(): value.strip() for key, _, value in parts}


def period_ns(stated: str, rate: float | None) -> float:
    rate = rate or rate_in(stated, needs_unit=False)
    if not rate:
        raise CliError("its metadata gives no sample rate; pass one, as in --rate 24M")
    return 1e9 / rate
