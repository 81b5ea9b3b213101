"""Strided views of a buffer, which CircuitPython's ulab copies in C."""

from ulab.numpy import frombuffer, uint8, uint16

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def grid(
    buffer: object, size: int, first: int, rows: int, down: int, columns: int, across: int
) -> "Any":
    """A view whose [y, x] is item `first + y * down + x * across`, for items of 1 or 2 bytes.

    The buffer is cut into rows as long as the longer step. The view must not wrap round their
    ends, and the last must be whole. The view does not keep the buffer alive.
    """
    is_turned = rows == 1 or (columns > 1 and abs(across) > abs(down))
    if is_turned:
        rows, down, columns, across = columns, across, rows, down
    pitch, step = abs(down), abs(across)
    top, left = divmod(first + min(0, down * (rows - 1)) + min(0, across * (columns - 1)), pitch)
    view = frombuffer(
        buffer, dtype=uint16 if size == 2 else uint8, count=rows * pitch, offset=size * top * pitch
    )
    view = view.reshape((rows, pitch))[:, left : left + step * (columns - 1) + 1 : step]
    if down < 0 or across < 0:
        view = view[:: down // pitch, :: across // step]
    return view.transpose() if is_turned else view


def copy(target: "Any", source: "Any") -> None:
    """Assigning to a slice is slower, and makes a temporary copy on the heap."""
    target -= target
    target += source
