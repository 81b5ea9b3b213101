"""Opens a capture, after a look at its start if the options leave anything to be worked out."""

import io
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from tempfile import SpooledTemporaryFile

from ...sim.chips import CHIPS
from . import rivals, roles
from .captures.capture import Capture
from .recognise import recognise
from .replay import Settings
from .rereading import Rereadable
from .survey import Survey

# Changes of the surveyed wires. The first holds several frames of a large panel.
_SAMPLES_FOR_CHIPS = 500_000
_SAMPLES_FOR_WIRES = 100_000
_SPOOLED_IN_MEMORY = 1 << 20


def _worked_out(capture: Capture, given: Settings) -> Settings | None:
    """None, with no sample read, if there is nothing to work out."""
    spec = CHIPS[given.chip] if given.chip else None
    fitting = roles.fitting(capture.names, spec, given.mapped)
    is_known = bool(given.chip and given.chips)
    if is_known and not any(wires[1:] for wires in fitting.values()):
        return None
    wires = sorted({wire for each in fitting.values() for wire in each})
    survey = Survey(capture, wires, _SAMPLES_FOR_WIRES if is_known else _SAMPLES_FOR_CHIPS)
    chosen = rivals.choose_bus(survey, fitting)
    settings = replace(given)
    if not is_known:
        pulses = survey.traffic(*chosen.values()).pulses
        if survey.damage and not pulses and not given.chip:
            raise survey.damage
        settings.recognition = found = recognise(pulses, given.chip, given.chips)
        settings.chip, settings.chips = found.chip, found.chips
    role = roles.light_role(CHIPS[settings.chip])
    if role in fitting:
        chosen[role] = rivals.choose_light(survey, role, fitting[role])
    settings.chosen = {role: wire for role, wire in chosen.items() if fitting[role][1:]}
    settings.notes = rivals.explain(survey, capture.names, fitting, settings.chosen)
    return settings


@contextmanager
def opened(
    file: io.BufferedReader,
    read: Callable[[io.BufferedReader], AbstractContextManager[Capture]],
    given: Settings,
) -> Iterator[tuple[Capture, Settings]]:
    """The capture from its start, and settings with nothing left open."""
    with ExitStack() as stack:
        pipe = None
        if not file.seekable():
            spool = stack.enter_context(SpooledTemporaryFile(_SPOOLED_IN_MEMORY))
            pipe = Rereadable(file, spool)
            file = io.BufferedReader(pipe)
        with read(file) as capture:
            settings = _worked_out(capture, given)
            if pipe:
                pipe.is_keeping = False
            if settings is None:
                yield capture, given
                return
        del capture
        if pipe:
            spool.seek(0)
            file = io.BufferedReader(file.detach())
        else:
            file.seek(0)
        with read(file) as capture:
            yield capture, settings
