"""MBI5037: 16 on/off outputs, with silent detection and two power-saving modes."""

from .._guards import const, finish, fixed, whole
from .common.onoff import OnOffDriver
from .common.registers import FLAG, Field, Register, Registers
from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..transports import Transport
    from .common.inspector import Inspector
    from .common.registers import Words
    from .limits import PerChip

# No document has its command table: these counts are its siblings', and the others are unknown.
_INFERRED = {"latch": 0, "open": 1, "short": 2, "write_config": 4, "read_config": 5}
_UNKNOWN = ["thermal", "leakage", "sleep", "wake"]
_DEFAULT_WORD = const(0x4800)
_WAKE_US = const(1000)
# Each dark plane would start 0-power mode, which takes longer to leave than a plane lasts.
_NO_GREYS = "Greys needs zero_power=False, and a latch count of 0"


def _counts(commands: object) -> "dict[str, int]":
    if not isinstance(commands, dict):
        raise TypeError('commands must be a dict such as {"sleep": n}')
    counts, names = _INFERRED.copy(), sorted(list(_INFERRED) + _UNKNOWN)
    for name, count in commands.items():
        if name not in names:
            raise ValueError("no command is called %r. The names: %s" % (name, ", ".join(names)))
        counts[name] = whole("the count of " + name, count, 0, 16)
    if len(set(counts.values())) < len(counts):
        raise ValueError("two commands have the same count: %r" % counts)
    return counts


class MBI5037(Registers, OnOffDriver):
    commands: object = fixed("commands")

    # But for the current, these are its siblings' too.
    _LIMITS = Limits(
        vr_ext=0.61, ratio=23, iout_ma=(80, 60), clk_mhz=(30, 20), clk_pulse_ns=(20, 20)
    )
    _TESTS = ("leaky_channels", "open_channels", "short_channels", "overheated_chips")

    short_threshold = Field(0xE, (0.33, 0.45, 0.58, 0.73))  # of VDD
    zero_power = Field(0xD, FLAG)
    detection_current = Field(0xA, (0.1, None, 0.5, "rext"))  # mA
    timed_by_oe = Field(9, FLAG, uniform=True)

    detection_us = 10
    """How long OE stays on in a test, with the field timed_by_oe set."""

    _is_asleep = _is_saving = False
    _is_disturbed = False  # the register or the latch is not as the user left it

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
        """`commands` supplies or overrides counts by name, such as {"sleep": n, "wake": m}."""
        self._commands = commands
        OnOffDriver.__init__(self, bus, chips, oe=oe, rext=rext, vdd=vdd, oe_active=oe_active)

    def _prepare(self) -> None:
        self._arguments["commands"] = self._commands
        self._counts = counts = _counts({} if self._commands is None else self._commands)
        self._DATA_LATCH, write, read = (
            counts["latch"],
            counts["write_config"],
            counts["read_config"],
        )
        self._REGISTERS = (Register(default=_DEFAULT_WORD, write=write, read=read),)
        self._words = self._default_words()

    def _count(self, name: str) -> int:
        self._check()
        if name not in self._counts:
            raise ValueError(
                "no document gives MBI5037's count for %s: pass commands={%r: count} to the "
                "constructor" % (name, name)
            )
        return self._counts[name]

    def _check_words(self, words: "Words") -> None:
        if any(MBI5037.zero_power.read(words) + MBI5037.timed_by_oe.read(words)):
            self._require_oe("zero_power or timed_by_oe")
        if self._has_greys() and any(MBI5037.zero_power.read(words)):
            raise ValueError(_NO_GREYS)

    def _check_greys(self, duties: "list[int]") -> None:
        if self._is_saving or self._DATA_LATCH:
            raise ValueError(_NO_GREYS)
        OnOffDriver._check_greys(self, duties)

    def _write(self, words: "Words") -> None:
        self._is_saving = any(MBI5037.zero_power.read(words))
        if self._is_saving:
            self._is_disturbed = True  # the mode starts with the next dark frame, so send one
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
        return self._inspect(self._detect_errors, self._count(name))

    def _detect_errors(self, reader: "Inspector", count: int) -> "list[int]":
        if not self._pins:
            # With OE grounded, the test works only at the current that Rext sets.
            self._is_disturbed = True
            words = self._draft().with_field(MBI5037.detection_current, "rext")
            self._send(self._register_stream(self._REGISTERS[0], words[0]))
        return self._detect(reader, count, self.detection_us if self.timed_by_oe else 0)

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
