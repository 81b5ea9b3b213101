"""MBI5037: 16 on/off outputs, with silent detection and two power-saving modes."""

from .onoff import OnOffDriver
from .registers import FLAG, Registers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..transports import Transport


class MBI5037(Registers, OnOffDriver):
    """No document has its command table: the counts here are its siblings', or unknown."""

    _LIMITS = (14.03, (80, 60), (30, 20), (20, 20))  # 0.61 V x 23, as its siblings
    _FIELDS = (
        ("short_threshold", 0, 14, (0.33, 0.45, 0.58, 0.73)),
        ("zero_power", 0, 13, FLAG),
        ("detection_current", 0, 10, (0.1, None, 0.5, "rext")),
        ("timed_by_oe", 0, 9, FLAG, True),
    )

    detection_us = 10
    """How long OE stays low in a test, with the field timed_by_oe set."""

    _asleep = _disturbed = False
    _saving: "Any" = None  # with zero_power on, says whether the next frame wakes a chip

    def __init__(
        self,
        bus: "Transport",
        chips: int = 1,
        *,
        oe: "Any" = None,
        rext: "Any" = None,
        vdd: float = 5.0,
        commands: "dict[str, int] | None" = None,
        oe_active: int = 0,
    ) -> None:
        """`commands` supplies or overrides counts by name, such as {"sleep": n, "wake": m}."""
        self._counts = counts = {
            "latch": 0,
            "open": 1,
            "short": 2,
            "write_config": 4,
            "read_config": 5,
        }
        if commands is not None:
            from .mbi5037_commands import add_counts

            add_counts(counts, commands)
        self._LATCH = counts["latch"]
        self._REGISTERS = ((0x4800, counts["write_config"], counts["read_config"]),)
        OnOffDriver.__init__(self, bus, chips, oe=oe, rext=rext, vdd=vdd, oe_active=oe_active)

    _prepare = Registers._reset

    def _check_words(self, words: "list[list[int]]") -> None:
        from .mbi5037_commands import check

        check(self, words)

    def _commit(self, words: "list[list[int]]") -> None:
        self._saving = None
        if any(word & 0x2000 for word in words[0]):
            from .mbi5037_commands import wakes_a_chip

            self._saving = wakes_a_chip
            self._disturbed = True  # the mode starts with the next dark frame, so send one
        Registers._commit(self, words)

    def _rouse(self) -> None:
        """Leave 0-power mode, in which the chips ignore commands."""
        self._blank()
        try:
            self._send_level(1)
        finally:
            self._bus._clk.sleep_us(1000)

    def _restore(self) -> None:
        # An earlier program may have left the chips in either power-saving mode.
        if "wake" in self._counts:
            from .commands import send

            send(self, self._counts["wake"], 1000)
        if self._pins:
            self._rouse()
        self._commit(self._words)
        self._bus._send(self._shown)

    def _pause(self) -> None:
        if self._asleep:
            raise RuntimeError("the chips are asleep: call wake() first")
        if self._saving:
            self._disturbed = True
            self._rouse()

    def _resume(self) -> None:
        if not self._asleep:
            if self._disturbed:
                self._restore()
                self._disturbed = False
            self._unblank()

    def _darken(self) -> None:
        if self._asleep:
            self._blank()
        else:
            OnOffDriver._darken(self)

    def _show(self) -> None:
        """Takes 1 ms more when it ends 0-power mode."""
        self._check()
        if self._asleep:
            self._pause()
        if self._saving and self._saving(self):
            self._show_blanked(1000)
        else:
            OnOffDriver._show(self)

    def _run(self, name: str) -> "list[int]":
        from .mbi5037_commands import run

        return run(self, name)

    def leaky_channels(self) -> "list[int]":
        """Outputs that leak. Needs commands={"leakage": n}."""
        return self._run("leakage")

    def open_channels(self) -> "list[int]":
        """Channels whose LED is open. Without commands={"leakage": n}, leaks show up here too."""
        leaky = self._run("leakage") if "leakage" in self._counts else []
        # The XNOR of two results in which 0 is a fault.
        return sorted(set(self._run("open")) ^ set(leaky))

    def short_channels(self) -> "list[int]":
        """Channels whose LED is shorted."""
        return self._run("short")

    def overheated_chips(self) -> "list[int]":
        """Chips that are too hot. Needs commands={"thermal": n}."""
        return self._run("thermal")

    def sleep(self) -> None:
        """Turn the chips off until wake(). Needs commands={"sleep": n, "wake": m}."""
        self._run("sleep")

    def wake(self) -> None:
        """End sleep and put the picture back."""
        self._run("wake")
