"""The shape of a chip's table: everything that sets it apart from the rest of its family."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

# What each family's model acts on. Where there are several registers, commands end in the number.
_COMMANDS = {
    "transparent": "",
    "commanded": "latch open short leakage thermal sleep wake write_config read_config",
    "set_up": "latch write_config",
    "grey": "data_latch global_latch unlock write_config read_config start_detection read_errors "
    "reset_counter",
    "scan": "data_latch vsync pre_active write_config read_config start_detection reset outputs_on "
    "outputs_off",
}


@dataclass(frozen=True)
class Limits:
    """Limits at one supply voltage. Times are minimums in ns; 0 or None is unknown."""

    current_ma: tuple[float, float] | None = None
    clk_mhz: float = 0
    clk_width: int = 0
    sdi_setup: int = 0
    sdi_hold: int = 0
    le_setup: int = 0
    le_hold: int = 0
    le_width: int = 0
    le_to_clk: int = 0
    le_to_le: int = 0
    clk_to_sdo: int = 0
    le_to_sdo: int = 0
    oe_width: int = 0
    oe_setup: int = 0
    oe_hold: int = 0
    gclk_mhz: float = 0
    gclk_multiplied_mhz: float = 0
    gclk_width: int = 0


@dataclass(frozen=True)
class Register:
    """A 16-bit register. `fields` maps a name to its highest and lowest bit.

    A bit that is in no field is reserved, and must be written as it is in `default`, or else
    all such bits as in one of `known_words`, which are recommended or known to work.
    A `default` of None is unknown: the chip powers on with garbage, and takes any word unless
    there are `known_words`.
    """

    default: int | None
    fields: Mapping[str, tuple[int, int]]
    fixed_bits: int = 0  # inside a field, but no documented value changes them
    check_bits: int = 0  # reserved bits without which the chip drops the write
    free_bits: int = 0  # of unknown meaning, so no value is wrong
    known_words: tuple[int, ...] = ()

    def read(self, word: int, name: str) -> int:
        high, low = self.fields[name]
        return (word & (2 << high) - 1) >> low

    def wrong_reserved_bits(self, word: int) -> int:
        usual = next(iter(self.known_words), None) if self.default is None else self.default
        if usual is None:
            return 0
        writable = sum((2 << high) - (1 << low) for high, low in self.fields.values())
        reserved = ~(writable | self.free_bits) | self.fixed_bits
        if any(not (word ^ known) & reserved for known in self.known_words):
            return 0
        return (word ^ usual) & reserved


@dataclass(frozen=True)
class Spec:
    """One chip. `commands` maps a name to the counts that give it."""

    family: str
    width: int
    rext_volts: float | None  # Iout x Rext at a gain of 1; None is unknown
    at_5v: Limits
    at_3v3: Limits
    commands: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    unknown_commands: tuple[str, ...] = ()  # they exist, but no document gives their counts
    no_action_from: int | None = None  # this count and all above it are documented as harmless
    registers: tuple[Register, ...] = ()
    oe_times_test: tuple[str, int] | None = None  # the field and value that let OE end a test
    colour_groups: int = 1
    power_on_shift: int | None = None
    has_detection_mode: bool = False
    has_two_latches: bool = False  # LE fills the first, and OE's fall moves it to the outputs
    short_latches: tuple[int, ...] = ()  # counts that latch only with the field "short_latch" set
    max_lines: int = 1
    depths: tuple[int, ...] = (1,)  # grey bits, by the value of `depth_field`
    depth_field: str = ""
    line_pulses: tuple[int, ...] = ()  # GCLK pulses in a line, by the sum of `line_fields`
    line_fields: tuple[str, ...] = ()
    detection_ns: int = 0  # a scan chip's shortest test
    has_scan_timing: bool = True  # whether rules for dead time, loading and VSYNC are known
    implied: Mapping[str, int] = field(default_factory=dict)  # fields that a chip has no bit for

    def __post_init__(self) -> None:
        """A name that the model would ignore is a mistake in the table."""
        known = _COMMANDS[self.family].split()
        for name in (*self.commands, *self.unknown_commands):
            if name.rstrip("0123456789") not in known:
                raise ValueError(
                    f"{self.family} chips have no command {name!r}: use one of {known}"
                )
        fields = {name for each in self.registers for name in each.fields} | set(self.implied)
        needed = {*self.line_fields, self.depth_field, *(self.oe_times_test or ())[:1]} - {""}
        if missing := (needed | ({"last_line"} if self.family == "scan" else set())) - fields:
            raise ValueError(f"the model needs the fields {missing}: add them to a register")
