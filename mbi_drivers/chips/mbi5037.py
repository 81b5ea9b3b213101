"""MBI5037: 16 on/off outputs, with silent detection and two power-saving modes."""

from .._guards import const, finish, fixed
from ..transports.stream import NO_LE, stream
from .common.onoff import OnOffDriver
from .common.registers import FLAG, Field, Register, Registers
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport
    from .common.inspector import Inspector
    from .common.registers import Words
    from .limits import PerChip
    from .mbi5037_guesses import Guesses

# No document has its command table: these counts are its siblings', and the others are unknown.
_INFERRED = {"latch": 0, "open": 1, "short": 2, "write_config": 4, "read_config": 5}
_DEFAULT_WORD = const(0x4800)
_WAKE_US = const(1000)
_FIRST = const(0x4000)  # the safe words of questions.py
_SECOND = const(0x0800)
_ALL_WELL = const(0xFFFF)  # a test's answer
# Each dark plane would start 0-power mode, which takes longer to leave than a plane lasts.
_NO_GREYS = "Greys needs zero_power=False"


class MBI5037(Registers, OnOffDriver):
    commands: object = fixed("commands")

    # But for the current, these are its siblings' too.
    _LIMITS = Limits(
        vr_ext=0.61, ratio=23, iout_ma=(80, 60), clk_mhz=(30, 20), clk_pulse_ns=(20, 20)
    )
    _TESTS = ("leaky_channels", "open_channels", "short_channels", "overheated_chips")

    _NO_COUNT = -1  # 0 may be any of its commands

    short_threshold = Field(0xE, (0.33, 0.45, 0.58, 0.73))  # of VDD
    zero_power = Field(0xD, FLAG)
    detection_current = Field(0xA, (0.1, None, 0.5, "rext"))  # mA
    timed_by_oe = Field(9, FLAG, uniform=True)

    detection_us = 10
    """How long OE stays on in a test, with the field timed_by_oe set."""

    _is_asleep = _is_saving = False
    _is_disturbed = False  # the register or the latch is not as the user left it
    _is_configured = False  # so the user needs the write, even if it cannot be checked

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: object = None,
        rext: "PerChip | None" = None,
        vdd: float = 5.0,
        commands: "dict[str, int] | None" = None,
        oe_active: int = 0,
    ) -> None:
        """`commands` supplies or overrides counts by name, as find_commands() returns them."""
        self._commands = commands
        OnOffDriver.__init__(self, bus, chips, oe=oe, rext=rext, vdd=vdd, oe_active=oe_active)

    def _prepare(self) -> None:
        self._arguments["commands"] = self._commands
        counts, guessed = _INFERRED.copy(), set(_INFERRED)
        if self._commands is not None:
            from .mbi5037_counts import counts_from

            counts = counts_from(self._commands, _INFERRED)
            guessed = set(counts) - set(self._commands)
        self._counts, self._guessed = counts, guessed  # a guess leaves that set once it is checked
        self._DATA_LATCH = self._CLOCKED_LATCH = counts["latch"]
        write, read = counts.get("write_config", -1), counts.get("read_config", -1)
        self._REGISTERS = (Register(default=_DEFAULT_WORD, write=write, read=read),)
        self._words = self._default_words()

    def _begin(self) -> None:
        can_check = self._can_check()  # first, or a latch that is sleep would pass for a loose SDO
        OnOffDriver._begin(self)
        if can_check:
            self._check_guesses()
            self._resume()

    def _ask(self, count: int, word: int) -> int:
        """One chip's answer. Every start with SDO comes here, and a Reader would cost 4 KB."""
        sdo, lanes, answer = next(filter(None, self._wires.sdo)), self.lanes, 0
        command = Register(default=0, write=count, read=0)
        try:
            self._send(self._register_stream(command, [word] * (lanes * self.chips)))
        finally:
            finish(self._wires.clk.sleep_us, 1)
        for _ in range(16):
            answer = answer << 1 | sdo.value()
            self._send(stream(lanes, [(1, NO_LE)]))
        return answer

    def _can_check(self) -> bool:
        """A chain that does not answer is as one without SDO."""
        is_due = self._guessed - {"open", "short"} and any(self._wires.sdo)
        return bool(is_due) and self._ask(NO_LE, _FIRST) == _FIRST

    def _check_guesses(self) -> None:
        """The read comes before the write, so that none goes unseen. Tests wait for their use."""
        ask, counts, guessed = self._ask, self._counts, self._guessed
        self._is_disturbed = True
        if self._pins:  # or the word would show
            self._leave_zero_power()
            if "latch" in guessed and ask(counts["latch"], _FIRST) != _FIRST:
                raise self._guesses().refute("latch")
        if "read_config" in guessed or "write_config" in guessed:
            read = counts["read_config"]
            held = ask(read, _FIRST)
            if held == _ALL_WELL or held != ask(read, _SECOND) or ask(NO_LE, _FIRST) != _FIRST:
                raise self._guesses().refute("read_config")
            word = _DEFAULT_WORD if held == _FIRST else _FIRST
            if ask(counts["write_config"], word) != word or ask(read, _SECOND) != word:
                self._guesses().give_up_write(held, self._is_configured)
        guessed -= {"latch", "read_config", "write_config"}
        self._write(self._words)

    def _guesses(self) -> "Guesses":
        from .mbi5037_guesses import Guesses

        return Guesses(self._bus, self.chips, self._counts, self._guessed)

    def _count(self, name: str) -> int:
        self._check()
        if name not in self._counts:
            raise ValueError(
                "no document gives MBI5037's count for %s: run find_commands(), and pass "
                "commands={%r: count} to the constructor" % (name, name)
            )
        return self._counts[name]

    def _harmless_command(self) -> "int | None":
        if "read_config" in self._counts and "read_config" not in self._guessed:
            return self._counts["read_config"]
        return OnOffDriver._harmless_command(self)

    def read_config(self, register: int = 1) -> "list[Any]":
        """Read each chip's register back through SDO, lane by lane and chip 0 first."""
        self._count("read_config")
        return Registers.read_config(self, register)

    def _check_words(self, words: "Words") -> None:
        if any(MBI5037.zero_power.read(words) + MBI5037.timed_by_oe.read(words)):
            self._require_oe("zero_power or timed_by_oe")
        if self._has_greys() and any(MBI5037.zero_power.read(words)):
            raise ValueError(_NO_GREYS)
        self._count("write_config")
        self._is_configured = True

    def _check_greys(self, duties: "list[int]") -> None:
        if self._is_saving:
            raise ValueError(_NO_GREYS)
        if self.chips * self.width == self._DATA_LATCH:  # PIO needs a clock before LE rises
            raise ValueError("with a latch count of 16, Greys needs two chips or more")
        OnOffDriver._check_greys(self, duties)

    def _write(self, words: "Words") -> None:
        self._is_saving = any(MBI5037.zero_power.read(words))
        if self._is_saving:
            self._is_disturbed = True  # the mode starts with the next dark frame, so send one
        is_wanted = self._is_configured or "write_config" not in self._guessed
        if is_wanted and "write_config" in self._counts:
            Registers._write(self, words)

    def _leave_zero_power(self) -> None:
        """In that mode the chips ignore commands."""
        self._blank()
        try:
            self._send_level(1)
        finally:
            self._wires.clk.sleep_us(_WAKE_US)

    def _restore_chips(self) -> None:
        # An earlier program may have left the chips in either power-saving mode.
        if "wake" in self._counts:
            self._command(self._counts["wake"], _WAKE_US)
        if self._pins:
            self._leave_zero_power()
        self._write(self._words)
        self._send(self._shown)

    def _pause(self) -> None:
        if self._is_asleep:
            raise RuntimeError("the chips are asleep: call wake() first")
        OnOffDriver._pause(self)
        if self._is_saving:
            self._is_disturbed = True
            self._leave_zero_power()
        if self._can_check():
            self._check_guesses()

    def _resume(self) -> None:
        if not self._is_asleep:
            if self._is_disturbed:
                self._restore_chips()
                self._is_disturbed = False
            OnOffDriver._resume(self)

    def _relight(self) -> None:
        if not self._is_disturbed:
            OnOffDriver._relight(self)

    def _darken(self) -> None:
        if self._is_asleep:
            self._blank()
        else:
            OnOffDriver._darken(self)

    def _show(self) -> None:
        """It takes 1 ms more when it ends 0-power mode."""
        if self._is_asleep:
            self._pause()
        if self._is_saving and self._may_wake_a_chip():
            self._show_blanked(_WAKE_US)
        else:
            OnOffDriver._show(self)

    def _may_wake_a_chip(self) -> bool:
        """Whether the buffer may light a chip that the last frame left all dark."""
        old, new = self._shown, self._buffer
        for at in range(4, len(new), 2):
            if self._wires.lanes > 1 or (new[at] | new[at + 1] and not old[at] | old[at + 1]):
                return True
        return False

    def _find(self, name: str) -> "list[int]":
        self._count(name)
        if not self._pins:
            self._count("write_config")
        return self._inspect(self._detect_errors, name)

    def _detect_errors(self, reader: "Inspector", name: str) -> "list[int]":
        if not self._pins:
            # With OE grounded, the test works only at the current that Rext sets.
            self._is_disturbed = True
            words = self._draft().with_field(MBI5037.detection_current, "rext")
            self._send(self._register_stream(self._REGISTERS[0], words[0]))
        count, oe_us = self._counts[name], self.detection_us if self.timed_by_oe else 0
        if name not in self._guessed:
            return self._detect(reader, count, oe_us)
        self._is_disturbed = True  # it may be a latch
        return self._guesses().run_test(name, lambda: self._detect(reader, count, oe_us))

    def leaky_channels(self) -> "list[int]":
        """Outputs that leak. Needs commands={"leakage": n}."""
        return self._find("leakage")

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open. Without commands={"leakage": n}, leaks show up here too."""
        leaky = self._find("leakage") if "leakage" in self._counts else []
        return sorted(set(self._find("open")) ^ set(leaky))  # the datasheet's XNOR: faults are 0

    def short_channels(self) -> "list[int]":
        """Channels whose LED is shorted."""
        return self._find("short")

    def overheated_chips(self) -> "list[int]":
        """Chips that are too hot. Needs commands={"thermal": n}."""
        return self._inspect(self._detect_heat, self._count("thermal"))

    def sleep(self) -> None:
        """Turn the chips off until wake(). Needs commands={"sleep": n, "wake": m}."""
        self._count("sleep")
        self._count("wake")  # or only a power cycle would bring them back
        self._wants_sleep = True
        self._turns.run(MBI5037._set_sleep, self)

    def wake(self) -> None:
        """End sleep and put the picture back."""
        self._count("wake")
        self._wants_sleep = False
        self._turns.run(MBI5037._set_sleep, self)

    def _set_sleep(self) -> None:
        finish(MBI5037._fall_asleep if self._wants_sleep else MBI5037._wake_up, self)

    def _fall_asleep(self) -> None:
        if not self._is_asleep:
            self._pause()
            try:
                self._command(self._counts["sleep"])
            finally:
                self._is_asleep = True

    def _wake_up(self) -> None:
        self._is_asleep, self._is_disturbed = False, True
        self._resume()
