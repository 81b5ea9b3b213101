"""Finds the changes in samples that are stored a wire at a time."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ...common import CliError
from .capture import LATEST_NS, Batch

SAMPLES = 1 << 16  # in a block
Plane = NDArray[np.uint8]  # one wire's levels, a byte for each sample


def changes(blocks: Iterable[Sequence[Plane]], period_ns: float) -> Iterator[Batch]:
    first, last = 0, -1
    for planes in blocks:
        states = np.zeros(len(planes[0]), np.int64)
        if (first + len(states)) * period_ns > LATEST_NS:
            raise CliError("at this sample rate the capture lasts over a day")
        for k, plane in enumerate(planes):
            states |= plane.astype(np.int64) << k
        at = np.flatnonzero(np.diff(states, prepend=last))
        if len(at):
            yield np.rint((first + at) * period_ns).astype(np.int64).tolist(), states[at].tolist()
        first, last = first + len(states), int(states[-1])
