"""Works out the likely chips, and how many, from the counts and framing of the pulses on LE."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...sim.chips import CHIPS
from ...sim.panel_chips import PANEL_CHIPS
from ...transports import MAX_CHIPS
from ..common import CliError
from .survey import Pulse

# Of chips that fit alike, these come first: the plainest, then the best documented.
_PREFERRED = ("MBI5026", "MBI5169", "MBI5030", "MBI5252", "MBI5153")
_OUTPUTS = 16  # of a PWM chip, each with a latch of its own
_LATCHES = ("latch", "data_latch")
_FRAME_ENDS = ("global_latch", "vsync")
_SHOWN_COUNTS = 12
_NO_WORDS = "No latch follows a whole word, so the chain is taken to be one chip."


@dataclass
class Recognition:
    chip: str
    chips: int
    also_fit: dict[str, int] = field(default_factory=dict)  # each with its chain's length
    evidence: list[str] = field(default_factory=list)


class _Fit:
    """How well one kind of chip accounts for the pulses."""

    def __init__(self, name: str, pulses: Sequence[Pulse], chips: int | None) -> None:
        self.name, self._spec = name, CHIPS[name]
        self.unexplained = 0  # pulses
        self.frames: Counter[int] = Counter()  # by their data latches
        self.words: dict[int, int] = {}  # the nearest chip's, by register
        self._named = [(self._command(pulse), pulse) for pulse in pulses]
        length = self._length()
        self.has_words = length is not None
        self.chips, self.length_evidence = length or (1, _NO_WORDS)
        self._bits = self._spec.width * (chips or self.chips)
        self._check_commands()
        if self._spec.family in ("grey", "scan"):
            self._check_frames()

    def _command(self, pulse: Pulse) -> str:
        spec = self._spec
        if spec.family == "transparent":
            if pulse.under == 0 or (pulse.under == 1 and pulse.clocks % spec.width == 0):
                return "latch"
            return "mode_switch" if pulse.under == 1 and spec.has_detection_mode else ""
        return next((name for name, counts in spec.commands.items() if pulse.under in counts), "")

    def _length(self) -> tuple[int, str] | None:
        width = self._spec.width
        for kinds, what in ((_LATCHES, "latches"), (("write_config",), "register writes")):
            lengths = [pulse.clocks for name, pulse in self._named if name.startswith(kinds)]
            usable = Counter(each for each in lengths if width <= each <= width * MAX_CHIPS)
            if usable:
                # A tie goes to whole words, and then to the shorter: reading back adds clocks.
                clocks = max(usable, key=lambda each: (usable[each], each % width == 0, -each))
                chips, spare = divmod(clocks, width)
                return chips, (
                    f"{usable[clocks]:,} of {len(lengths):,} {what} follow {clocks} clocks: "
                    f"{chips} x {width} bits" + (f", and {spare} to spare." if spare else ".")
                )
        return None

    def _check_commands(self) -> None:
        spec = self._spec
        needs_key = "pre_active" in spec.commands or "unlock" in spec.commands
        has_key = False
        for at, (name, pulse) in enumerate(self._named):
            is_write = name.startswith("write_config")
            # The capture may have begun partway through the first.
            is_short = at > 0 and pulse.clocks < self._bits
            if not name or (is_write and (is_short or (at > 0 and needs_key and not has_key))):
                self.unexplained += 1
            elif is_write and pulse.clocks >= self._bits:
                self.words[int(name.removeprefix("write_config") or 1)] = pulse.word
            elif name in _LATCHES:
                self.unexplained += is_short
            has_key |= name in ("pre_active", "unlock")
        lengths = Counter(pulse.clocks for name, pulse in self._named if name in _LATCHES)
        if lengths and all(each % spec.width for each in lengths):
            self.unexplained += sum(n for each, n in lengths.items() if each % 8 == 0)

    def _check_frames(self) -> None:
        spec, latches, is_first = self._spec, 0, True
        lines = range(1, spec.max_lines + 1)
        if spec.family == "scan" and 1 in self.words:
            last = spec.registers[0].read(self.words[1], "last_line")
            lines = range(last + 1, last + 2)
        whole = [_OUTPUTS * each for each in lines]
        if spec.family == "grey":
            whole.append(_OUTPUTS - 1)  # the global latch may carry the last word
        for name, _ in self._named:
            latches += name == "data_latch"
            if name in _FRAME_ENDS:
                if latches in whole:
                    self.frames[latches] += 1
                elif latches > max(whole) or not is_first:
                    self.unexplained += latches
                latches, is_first = 0, False
        if latches > max(whole):
            self.unexplained += latches

    @property
    def standing(self) -> tuple[int, bool, bool]:
        """Lower is better. Chips that stand level cannot be told apart for certain."""
        is_unproven = self._spec.family in ("grey", "scan") and not (self.frames or self.words)
        return self.unexplained, not self.frames, is_unproven

    @property
    def odd_words(self) -> int:
        """Those that change reserved bits. Working controllers do, so it rules no chip out."""
        layouts = self._spec.registers
        return sum(bool(layouts[n - 1].wrong_reserved_bits(word)) for n, word in self.words.items())

    def evidence(self) -> list[str]:
        counts = Counter((pulse.under, name or "no command") for name, pulse in self._named)
        shown = sorted(counts.most_common(_SHOWN_COUNTS))
        listed = ", ".join(f"{count} ({name}) x {times:,}" for (count, name), times in shown)
        lines = [f"Counts under LE: {listed}."]
        for latches, _ in self.frames.most_common(1):
            rows = f": {latches // _OUTPUTS} lines" if self._spec.family == "scan" else ""
            agrees = ", as register 1 says" if rows and 1 in self.words else ""
            lines.append(f"A frame has {latches} data latches{rows}{agrees}.")
        if self.unexplained:
            lines.append(f"{self.unexplained:,} of {len(self._named):,} pulses do not fit.")
        return lines


def _candidates(pulses: Sequence[Pulse]) -> Iterator[str]:
    """Without its set-up, a panel's chip looks like any other shift register."""
    counts = {pulse.under for pulse in pulses}
    for name in dict.fromkeys([*_PREFERRED, *CHIPS]):
        commands = CHIPS[name].commands
        writes = {each[0] for command, each in commands.items() if command.startswith("write")}
        if name not in PANEL_CHIPS or (writes and writes <= counts):
            yield name


def recognise(pulses: Sequence[Pulse], chip: str | None, chips: int | None) -> Recognition:
    """`chip` and `chips` are what the user gave, which stands."""
    if chip:
        fit = _Fit(chip, pulses, chips)
        return Recognition(chip, chips or fit.chips, evidence=[fit.length_evidence])
    fits = [_Fit(name, pulses, chips) for name in _candidates(pulses)]
    fits = [fit for fit in fits if fit.has_words]
    if not fits:
        counts = ", ".join(map(str, sorted({pulse.under for pulse in pulses})[:_SHOWN_COUNTS]))
        raise CliError(
            "no known latch or register write follows a whole word, so the chip is unknown "
            f"(counts under LE: {counts or 'none'}); check which wire is which, or pass --chip"
        )
    fits.sort(key=lambda fit: (chips not in (None, fit.chips), -len(fit.words), fit.odd_words))
    fits.sort(key=lambda fit: fit.standing)
    best = fits[0]
    if 2 * best.unexplained > len(pulses):
        raise CliError(
            f"no known chip fits. The nearest is {best.name}. {' '.join(best.evidence())} "
            "Check which wire is which, or pass --chip"
        )
    level = [fit for fit in fits[1:] if fit.standing == best.standing]
    evidence = [*best.evidence(), best.length_evidence]
    if odd := [fit.name for fit in level if fit.odd_words > best.odd_words]:
        evidence.append(f"The register words would change reserved bits of {', '.join(odd)}.")
    also_fit = {fit.name: chips or fit.chips for fit in level}
    return Recognition(best.name, chips or best.chips, also_fit, evidence)
