"""Replays a capture through a chip model, allowing for what happened before it began."""

import random
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import chain as joined

from ...sim import BinaryRows, Command
from ...sim.chips import CHIPS
from ...sim.models.on_off import OnOffChain
from ...sim.models.scan import ScanChain
from ...sim.models.set_up import SetUpChain
from ..common import CliError
from . import roles
from .captures.capture import Capture
from .edges import Player
from .evidence import EvidenceBench, Grid
from .recognise import Recognition

_MOST_RUNS = 50_000
_ROW_RULES = {"wrong-row", "row-change-outside-dead-time", "row-change-gclk-high"}
_SCAN_RULES = _ROW_RULES | {"dead-time-high", "dead-time-low", "gclk-duty", "gclk-parked-high"}
_SCAN_RULES |= {"scan-stalled", "vsync-outside-dead-time"}
_NEED_REGISTER = _SCAN_RULES | {"latch-count", "line-count", "vsync-before-data"}
_NEED_GCLK = _SCAN_RULES | {"gclk-ratio", "gclk-between-latches", "vsync-too-soon"}
_RACE_EFFECTS = {"SDI": "the data is shifted by a bit", "LE": "a count is out by one"}


@dataclass
class Settings:
    """What the user knows. `registers` are words that the chips held at the start, by number.

    A `chip` of "" or `chips` of 0 is still to be worked out, which fills in the last three fields.
    """

    chip: str
    chips: int = 1
    mapped: Mapping[str, str] = field(default_factory=dict)
    lines: int | None = None
    vdd: float = 5.0
    registers: Mapping[int, int] = field(default_factory=dict)
    chosen: Mapping[str, int] = field(default_factory=dict)  # the wire, where several fit a role
    notes: list[str] = field(default_factory=list)
    recognition: Recognition | None = None


@dataclass
class Run:
    """One command, sent `repeats` times in a row from `time_ns` on."""

    time_ns: int
    name: str
    count: int
    repeats: int = 1


class _Zeros(random.Random):
    """In place of power-on garbage, which would pass for captured data."""

    def getrandbits(self, k: int) -> int:
        return 0

    def randint(self, a: int, b: int) -> int:
        return 0


class Replay:
    """Making one reads the whole capture."""

    def __init__(
        self, capture: Capture, settings: Settings, progress: Callable[[], object] = lambda: None
    ) -> None:
        self.settings, self.spec = settings, CHIPS[settings.chip]
        self.bench = EvidenceBench()
        self.runs: list[Run] = []
        self.commands_left_out = 0
        self.known_registers = set(settings.registers)
        self.notes = list(settings.notes)
        self.awaits_vsync = False  # the last frame was sent whole, but never shown
        self._latches = self._frame_latches = self._clocks = 0
        self._lengths: Counter[int] = Counter()

        found = roles.assign(capture.names, self.spec, settings.mapped, settings.chosen)
        self.wires = {role: capture.names[index] for role, index in found.items()}
        idle = sum(1 << k for k, role in enumerate(found) if role in roles.OE_ROLES[0])
        batches = capture.batches(list(found.values()), idle)
        first = next(batches, None)
        if first is None:
            raise CliError("there are no samples after the header; the file is cut short")
        self.bench.now = first[0][0]
        player, grid = Player(self.bench, list(found), first[1][0]), Grid()
        self._wire()
        for number, batch in enumerate(joined([first], batches)):
            # The first time is when the recording began, which need not be on the grid.
            grid.add(batch[0] if number else batch[0][1:])
            player.play(batch)
            progress()
        self.edges = player.edges
        self.resolution_ns = max(1.0, capture.sample_ns or grid.step_ns(capture.tick_ns))
        self.bench.judge(self.resolution_ns)
        self.notes += capture.notes
        self._conclude()
        for role, times in player.races.items():
            self.notes.append(
                f"{role} changed in the same sample as a rising CLK ({times:,} x). The new level "
                f"is taken; if the chips saw the old one, {_RACE_EFFECTS[role]}. Sample faster, "
                f"or make the controller change {role} while CLK is low."
            )

    @property
    def has_frame(self) -> bool:
        return bool(self.chain.frames) or self.awaits_vsync

    def _wire(self) -> None:
        settings, spec, wires = self.settings, self.spec, self.wires
        rows, is_scan = roles.row_decoder(wires), spec.family == "scan"
        oe_active = int(any(role in wires for role in roles.OE_ROLES[1]))
        *own, shared = (role if role in wires else None for role in roles.OE_ROLES[oe_active])
        oe = [role or shared for role in own[: spec.colour_groups]]
        if rows and not is_scan and not (rows.capacity or settings.lines):
            raise CliError("the rows are on a shift register, so pass --lines")
        try:
            self.chain = chain = self.bench.add_chain(
                settings.chip,
                settings.chips,
                sdo=None,
                oe=oe,
                oe_active=oe_active,
                gclk="GCLK" if is_scan or "GCLK" in wires else None,
                rows=rows,
                lines=settings.lines,
                vdd=settings.vdd,
            )
        except ValueError as error:
            raise CliError(str(error)) from None
        chain._random = _Zeros()
        chain.power_cycle()
        chain.log_limit, chain.on_command = 0, self._on_command
        chain._ever_lit = True  # nobody asks, and finding out is slow
        for number, word in settings.registers.items():
            if number > len(spec.registers):
                raise CliError(f"{settings.chip} has no register {number}")
            chain._registers[number - 1] = [word] * settings.chips

        self._not_captured: set[str] = set()
        if isinstance(chain, ScanChain):
            # With room for the most lines, no frame wraps round before the register is seen.
            self._assume_lines(settings.lines or spec.max_lines)
            if isinstance(rows, BinaryRows):
                chain._scanner.row_mask = (1 << len(rows.names)) - 1
            if "GCLK" not in wires:
                self._not_captured = _NEED_GCLK
                self.notes.append("No wire is GCLK, so its rules are not checked.")
        elif rows and not all(oe):
            self._not_captured = {"row-ghosting"}
        if spec.family == "commanded" and not all(oe):
            self._not_captured |= {"detection-oe", "zero-power-exit-oe"}
        if isinstance(chain, OnOffChain) and not all(oe):
            chain._waits_for_oe = False
            self._not_captured |= {"write-with-oe"}
        if isinstance(chain, SetUpChain):
            self._assume_set_up(chain)
        self.bench.doubtful = {"short-data", "pre-active-missing"}
        if 1 in self.known_registers:
            self.bench.doubtful |= {"latch-count", "vsync-before-data"}
        self._update_rules()

    def _update_rules(self) -> None:
        unknown = set() if 1 in self.known_registers else _NEED_REGISTER
        self.bench.unprovable = self._not_captured | unknown

    def _assume_set_up(self, chain: SetUpChain) -> None:
        """The set-up is sent once, so most captures begin after it."""
        _, bit = self.spec.registers[1].fields.get("short_latch", (0, None))
        if bit is not None and 2 not in self.known_registers:
            chain._registers[1] = [1 << bit] * chain.chips
        chain._written = [{1, 2} for _ in chain._written]
        chain._follow_registers()

    def _assume_lines(self, lines: int) -> None:
        chain = self.chain
        assert isinstance(chain, ScanChain)
        if 1 not in self.known_registers:
            high, low = self.spec.registers[0].fields["last_line"]
            others = ~((2 << high) - (1 << low))
            chain._registers[0] = [word & others | lines - 1 << low for word in chain.registers()]
        chain._apply_geometry()
        chain._refresh_display()

    def _on_command(self, command: Command) -> None:
        """Runs just before the model acts on the command."""
        time_ns, count, name = command
        chain, runs = self.chain, self.runs
        if runs and self.bench.doubtful:
            self.bench.doubtful -= {"short-data", "pre-active-missing"}
            if chain.frames:
                self.bench.doubtful.clear()
        if name.startswith("write_config") and getattr(chain, "_pre_active", True):
            self.known_registers.add(int(name.removeprefix("write_config") or 1))
            self._update_rules()
        elif name == "vsync":
            self._frame_latches, self._latches = self._latches or self._frame_latches, 0
        elif name in ("reset", "global_latch"):
            self._latches = 0
        elif name in ("data_latch", "latch"):
            self._latches += name == "data_latch"
            if len(self._lengths) < 1000:
                self._lengths[chain._clocks - self._clocks] += 1
        self._clocks = chain._clocks

        if runs and (runs[-1].count, runs[-1].name) == (count, name) and not self.commands_left_out:
            runs[-1].repeats += 1
        elif len(runs) < _MOST_RUNS:
            runs.append(Run(time_ns, name, count))
        else:
            self.commands_left_out += 1

    def _conclude(self) -> None:
        spec, settings, note = self.spec, self.settings, self.notes.append
        if not self.runs:
            note("LE never pulsed: check which wire is which.")
        for clocks, _ in self._lengths.most_common(1):
            chips, odd = divmod(clocks, spec.width)
            if chips and not odd and chips != settings.chips:
                note(f"Most latches follow {clocks} clocks, which suggests --chips {chips}.")
        if spec.family in ("grey", "scan") and 1 not in self.known_registers:
            note(
                "Register 1 is not written in this capture, so the rules that depend on it are "
                "not checked. Capture from power-on, or pass --config1."
            )
            if spec.family == "scan" and not settings.lines:
                # The capture may have cut the frame before VSYNC short, or the one after it.
                latches = max(self._frame_latches, 0 if self._latches % 16 else self._latches)
                self._assume_lines(min(spec.max_lines, -(-latches // 16) or 1))
        if spec.family == "set_up" and not self.known_registers >= {1, 2}:
            note("The set-up is not in this capture, so it is taken to have been sent before.")
        if self._latches:
            self._conclude_open_frame()

    def _conclude_open_frame(self) -> None:
        chain, note = self.chain, self.notes.append
        if isinstance(chain, ScanChain) and not self._latches % (chain.lines * chain.width):
            # Some controllers send VSYNC first, so that a capture of one burst ends like this.
            chain._front, self.awaits_vsync = chain._back, True
            note("No VSYNC followed the last frame, so the chips hold it but do not show it yet.")
        else:
            note(f"The capture ends {self._latches} latches into a frame, which is left out.")
