"""What a replay found: as data, as text and as a picture."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Any

from ...chips.common.gain import decode
from ..common import findings
from . import recipe
from .replay import Replay

_SHOWN_RUNS = 40
_SHOWN_ROWS = 16


def as_data(replay: Replay) -> dict[str, Any]:
    """What the capture does not show is None."""
    chain, bench = replay.chain, replay.bench
    registers = {n: chain.registers(n) if n in replay.known_registers else None for n in (1, 2)}
    recognition = replay.settings.recognition
    return {
        "chip": chain.name,
        "chips": chain.chips,
        "lines": chain.lines,
        "wires": replay.wires,
        "resolution_ns": None if math.isinf(replay.resolution_ns) else round(replay.resolution_ns),
        "frames": chain.frames,
        "config1": registers[1],
        "config2": registers[2],
        "values": chain.raw_words()[0] if replay.has_frame else None,
        "awaits_vsync": replay.awaits_vsync,
        "commands": [asdict(run) for run in replay.runs],
        "commands_left_out": replay.commands_left_out,
        "violations": [each._asdict() for each in bench.violations],
        "advisories": [each._asdict() for each in bench.advisories],
        "rule_counts": dict(bench.rule_counts),
        "notes": replay.notes,
        "violation_counts": dict(bench.violation_counts),
        "advisory_counts": dict(bench.advisory_counts),
        "recognition": asdict(recognition) if recognition else None,
        "python": _python(replay),
    }


def as_text(replay: Replay, everything: bool) -> Iterator[str]:
    chain, step = replay.chain, replay.resolution_ns
    resolution = "" if math.isinf(step) else f", resolution {step:.0f} ns"
    yield f"{chain.chips} x {chain.name}: {replay.edges:,} edges{resolution}"
    names = {role: name.rpartition(".")[2] for role, name in replay.wires.items()}
    pairs = (role if name == role else f"{role}={name!r}" for role, name in names.items())
    yield "Wires: " + " ".join(pairs)
    yield from _recognition(replay)
    yield from _commands(replay, None if everything else _SHOWN_RUNS)
    for number in range(1, len(replay.spec.registers) + 1):
        yield from _register(replay, number)
    if code := _python(replay):
        yield "\nTo write these words, given your bus and pins:"
        yield from (f"  {line}" for line in code)
    yield from _frame(replay, None if everything else _SHOWN_ROWS)
    yield ""
    bench = replay.bench
    yield from findings.lines(bench, everything, (bench.violation_counts, bench.advisory_counts))
    yield from (f"Note: {note}" for note in replay.notes)


def _recognition(replay: Replay) -> Iterator[str]:
    if found := replay.settings.recognition:
        yield f"\nWorked out from the capture: --chip {found.chip} --chips {found.chips}"
        yield from (f"  {line}" for line in found.evidence)
        if found.also_fit:
            others = ", ".join(f"{chips} x {chip}" for chip, chips in found.also_fit.items())
            yield f"  These fit too, so read the chip's marking: {others}."


def _python(replay: Replay) -> list[str]:
    chain = replay.chain
    words = {number: chain.registers(number) for number in replay.known_registers}
    return recipe.lines(chain.name, chain.lines, words)


def _commands(replay: Replay, limit: int | None) -> Iterator[str]:
    yield "\nCommands:" if replay.runs else "\nCommands: none"
    for run in replay.runs[:limit]:
        repeats = f" x {run.repeats}" if run.repeats > 1 else ""
        yield f"  {findings.when(run.time_ns):>16}  {run.name} (count {run.count}){repeats}"
    hidden = sum(run.repeats for run in replay.runs[limit:]) if limit else 0
    if more := hidden + replay.commands_left_out:
        yield f"  ... and {more:,} more" + ("; --all lists them" if hidden else "")


def _register(replay: Replay, number: int) -> Iterator[str]:
    if number not in replay.known_registers:
        yield f"\nRegister {number}: not written in this capture"
        return
    layout = replay.spec.registers[number - 1]
    for word, group in groupby(enumerate(replay.chain.registers(number)), lambda each: each[1]):
        chips = [chip for chip, _ in group]
        which = f"chips {chips[0]} to {chips[-1]}" if chips[1:] else f"chip {chips[0]}"
        yield f"\nRegister {number}, {which}: 0x{word:04X}"
        for name, (high, low) in layout.fields.items():
            value = layout.read(word, name)
            meaning = f" ({value + 1} lines)" if name == "last_line" else ""
            if name == "gain":
                meaning = f" (x {decode(value, 2 << high - low):.3f})"
            yield f"  {name:<22} {value}{meaning}"
        if reserved := layout.wrong_reserved_bits(word):
            yield f"  {'reserved bits changed':<22} 0x{reserved:04X}"


def _frame(replay: Replay, limit: int | None) -> Iterator[str]:
    chain = replay.chain
    if not replay.has_frame:
        yield "\nFrames: none"
        return
    values = chain.values()
    lit = sum(map(bool, values))
    waiting = " shown, and 1 waiting for VSYNC" if replay.awaits_vsync else ""
    yield f"\nFrames: {chain.frames}{waiting}. The last lights {lit} of {len(values)} LEDs."
    if limit and chain.chips * chain.lines > limit:
        return
    form = "04X" if replay.spec.family in ("grey", "scan") else "d"
    for chip, lines in enumerate(chain.raw_words()[0]):
        for line, words in enumerate(lines):
            where = f"chip {chip}" + (f" line {line}" if chain.lines > 1 else "")
            yield f"  {where}: " + " ".join(format(word, form) for word in words)


def save_picture(replay: Replay, path: Path) -> None:
    """From the data, not the light: a capture often ends before the frame has been scanned."""
    # Only now, as numpy and Pillow take more memory than decoding does.
    from ..common import views
    from ..common.image_files import save_png

    chain = replay.chain
    top = (1 << chain._depth(0)) - 1
    light = [min(1, value / top) for value in chain.values()]
    save_png(views.of_chain(chain).picture(light), path)
