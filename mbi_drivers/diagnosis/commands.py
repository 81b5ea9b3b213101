"""Finds MBI5037's command table, which no document gives, on the user's own chips."""

from .. import WiringError
from .._guards import const, finish, whole
from ..chips.questions import SAFE_WORDS
from ..ports.pins import check_distinct, claim, release, wrap
from ..transports import MAX_CHIPS, wires_of
from .sleeping import Sleepers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ..ports.pin import Pin
    from ..transports import Transport

_COUNTS = const(16)
_DEFAULT = const(0x4800)
_ZERO_POWER = const(0x2000)
_RESERVED = const(0x11FF)  # the register's bits that are always 0
_THERMAL_WORDS = (0xFFFF, 0x7FFF)
_LED_TESTS = const(4)
_FIRST, _SECOND = SAFE_WORDS

_CONSENT = (
    "This sends every count blindly, and one may be an undocumented factory mode. The LEDs stay "
    "dark if OE is wired to its pin, but each test passes 0.5 mA for 700 ns.\n"
    "Power-cycle the chips now, and again afterwards. Go on? [y/n] "
)
# A leak shows in the open test too, so that one must be known first.
_FAULTS = (
    ("short", "Bridge one LED with a wire"),
    ("open", "Unplug one LED"),
    ("leakage", "Fit a resistor from one output to ground (no document gives its value)"),
)


class _Search(Sleepers):
    def __init__(
        self, bus: "Transport", chips: int, counts: "list[int]", ask: "Callable[[str], str] | None"
    ) -> None:
        Sleepers.__init__(self, bus, chips)
        self._counts, self._ask_user = counts, ask
        self.found: dict[str, list[int]] = {}
        self._echoing: list[int] = []
        self._answers: dict[int, list[int]] = {}  # of the counts that load the shift register
        self._may_sleep = self._holds_reports = False

    def deinit(self) -> None:
        """As the owner of OE, which stays off whatever happens."""

    def _end_program(self, is_resetting: bool) -> None:
        pass

    def run(self, oe: "Pin", off: int) -> None:
        try:
            claim(self, [oe])
            oe.output(off)
            self._reader.prove(self._chips, 16)
            try:
                self._search()
            finally:
                finish(_Search._restore, self)
        finally:
            release(self, [oe])

    def _search(self) -> None:
        for count in self._counts:
            self._may_sleep = True
            has_acted = self._sort(count)
            self._may_sleep = False
            if has_acted is None:
                self._ask_for_power_cycle(count)
            elif not has_acted:
                self._echoing.append(count)
        self._find_register()
        if "write_config" in self.found:
            self._find_latch()
            self._find_other_wakes()
            self._find_held_tests()
            self._name_tests()
        else:
            print("No count writes the register: it may need check bits or an unlock. Stopping.")
        if "latch" not in self.found and 0 not in self._unnamed(self._echoing):
            raise WiringError("no latch was found, and it is not count 0. Found: %r" % self.found)

    def _name(self, name: str, count: int) -> None:
        self.found[name] = self.found.get(name, []) + [count]

    def _unnamed(self, counts: "Iterable[int]") -> "list[int]":
        named = [count for each in self.found.values() for count in each]
        return sorted([count for count in counts if count not in named])

    def _answer(self, count: int, word: int = _FIRST) -> "list[int]":
        """From chips that should be awake."""
        self.send(count, word)
        if self._holds_reports and count in self._echoing:
            self.send(0)
        answer = self.read()
        if not self.is_shifting:
            raise WiringError("the chain stopped answering: check the wires, and power-cycle it")
        return answer

    def _end_test(self) -> None:
        """On MBI5038 count 0 does that, and a count that only echoed may have started one."""
        if 0 in self._echoing:
            self.send(0, _FIRST)

    def _sort(self, count: int) -> "bool | None":
        """Whether the chips acted on it, and so are awake. None if they cannot be woken."""
        answer = self.ask(count, _FIRST)
        if self.fell_asleep(count, answer, _SECOND):
            self._name("sleep", count)
            wake = self.find_wake(self.found.get("wake", []) + self._counts, count, _FIRST)
            if wake is None:
                return None
            self.found["wake"] = [wake]
        elif set(answer) == {_FIRST} and self.echoes(count, _SECOND):
            return False
        else:
            self._answers[count] = answer
        return True

    def _ask_for_power_cycle(self, count: int) -> None:
        cause = "count %d put the chips to sleep, and no count up to 15 wakes them" % count
        if self._ask_user is None:
            raise WiringError(
                "%s: power-cycle them, and pass skip=[%d]. Add 'sleep': %d to what that finds"
                % (cause, count, count)
            )
        self._ask_user("The %s. Power-cycle them, then press Enter to go on without it. " % cause)
        self._reader.prove(self._chips, 16)

    def _find_register(self) -> None:
        reads = [
            count
            for count, words in sorted(self._answers.items())
            if min(words) and not any(word & _RESERVED for word in words)
        ]
        if not reads:
            raise WiringError(
                "no count reads an MBI5037's register: check LE and the chips' type, power-cycle "
                "them, and try again"
            )
        for count in self._unnamed(self._echoing):
            following = reads
            for word, other in (SAFE_WORDS, (_SECOND, _FIRST)):
                self.send(count, word)
                following = [read for read in following if set(self._answer(read, other)) == {word}]
            if following:
                self._name("write_config", count)
                self.found["read_config"] = following
        if len(reads) == 1:
            self.found["read_config"] = reads

    def _find_latch(self) -> None:
        """A dark frame starts 0-power mode, in which the register cannot be read."""
        write, read = self.found["write_config"][0], self.found["read_config"][0]
        self._end_test()
        self.send(write, _DEFAULT | _ZERO_POWER)
        for count in self._unnamed(self._echoing):
            self.send(count, 0)
            if _DEFAULT | _ZERO_POWER not in self._answer(read):
                self.send(count, _FIRST)
                if set(self._answer(read)) == {_DEFAULT | _ZERO_POWER}:
                    self._name("latch", count)
        self.send(write, _DEFAULT)

    def _find_other_wakes(self) -> None:
        for count in self._unnamed(self._echoing) if "wake" in self.found else ():
            sleep, self._may_sleep = self.found["sleep"][0], True
            self.ask(sleep, _FIRST)
            if self.wakes(count, sleep, _FIRST):
                self._name("wake", count)
            self.send(self.found["wake"][0], _FIRST)
        self._may_sleep = False

    def _find_held_tests(self) -> None:
        """MBI5038's tests report only once count 0 has ended them."""
        can_end = 0 in self._echoing and 0 not in self.found["write_config"]
        if can_end and len(self._unnamed(self._answers)) < _LED_TESTS:
            self._end_test()
            for count in self._unnamed(self._echoing):
                self.send(count, _FIRST)
                self.send(0)
                answer = self.read()
                if set(answer) != {_FIRST}:
                    self._answers[count], self._holds_reports = answer, True

    def _name_tests(self) -> None:
        tests = self._unnamed(self._answers)
        if self._ask_user is None or not tests:
            return
        healthy = {count: self._answer(count) for count in tests}
        most = max(1, len(tests) - _LED_TESTS + 1)  # counts that one test can own
        for name, fault in _FAULTS:
            if name == "leakage" and "open" not in self.found:
                break
            if self._ask_user(fault + ", and press Enter. Or type s to skip. ").strip():
                continue
            changed = [n for n in self._unnamed(tests) if self._answer(n) != healthy[n]]
            if 0 < len(changed) <= most:
                self.found[name] = changed
            else:
                print("%d counts noticed that, so %s is left out." % (len(changed), name))
            self._ask_user("Undo that, and press Enter. ")
        # By elimination only: nobody should heat a chip.
        rest = self._unnamed(tests)
        is_last = len(rest) == 1 and all(name in self.found for name, _ in _FAULTS)
        if is_last and all(word in _THERMAL_WORDS for word in healthy[rest[0]]):
            self.found["thermal"] = rest

    def _restore(self) -> None:
        """Awake, with the default register and a dark latch. Safe to repeat."""
        if self._may_sleep:
            # Ctrl-C may have cost the answer that showed sleep. Chips that sleep and shift on only
            # echo, so ask until one count does more: a round may wake them, and the next shows it.
            for count in self.found.get("wake", []) + list(self._answers) + self._counts * 2:
                is_awake = self._sort(count)
                if is_awake is None:
                    print("The chips are asleep, and only a power cycle will wake them.")
                if is_awake is not False:
                    break
        # The first round's latch ends 0-power mode, and the second's write sets the register.
        # Count 0 comes last, for the sake of _end_test().
        for count in sorted(set(self._echoing) - set(self._answers), reverse=True) * 2:
            self.send(count, _DEFAULT)
        for count in self.found.get("latch", [])[:1]:
            self.send(count, 0)

    def report(self) -> "dict[str, int]":
        commands = {}
        for name, counts in sorted(self.found.items()):
            if len(counts) > 1:
                print("%s has the counts %s." % (name, sorted(counts)))
            if counts[0] in self._echoing and counts[0] in self._answers:
                print("%s is count %d, but reports only after count 0." % (name, counts[0]))
                print("The driver cannot read such a test, so it is left out.")
            else:
                commands[name] = min(counts)
        if self._unnamed(self._answers):
            print("These counts answer, but were not named: %s." % self._unnamed(self._answers))
        print("commands={%s}" % ", ".join(['"%s": %d' % each for each in sorted(commands.items())]))
        print("Power-cycle the chips before you use them.")
        return commands


def find_commands(
    bus: "Transport",
    chips: int,
    oe: object = None,
    ask: "Callable[[str], str] | None" = input,
    *,
    oe_active: int = 0,
    skip: "Iterable[int]" = (),
) -> "dict[str, int]":
    """Find MBI5037's counts through SDO, in the dark. Prints and returns its `commands=`.

    With `ask=None` it asks nothing, not even for consent, and so names no LED test.
    The counts in `skip` are never sent.
    """
    wires, chips = wires_of(bus), whole("chips", chips, 1, MAX_CHIPS)
    if oe is None:
        raise WiringError("with OE grounded the LEDs would flash: wire it to a pin, and pass oe=")
    pin, off = wrap("oe", oe), 1 - whole("oe_active", oe_active, 0, 1)
    check_distinct(wires.pins + [pin])
    if not (ask is None or callable(ask)):
        raise TypeError("ask must be a function such as input, or None, not %r" % (ask,))
    if wires.whole_bytes:
        raise ValueError("find_commands takes a bus that can send any count: use connect()")
    if wires.user is not None:
        raise ValueError("find_commands would undo the driver's settings: call its deinit() first")
    skipped = [whole("a count in skip", count, 0, _COUNTS - 1) for count in skip]
    search = _Search(bus, chips, [n for n in range(_COUNTS) if n not in skipped], ask)
    if ask and ask(_CONSENT).strip().lower() not in ("y", "yes"):
        print("Nothing was sent.")
        return {}
    bus._while_idle(search.run, pin, off)
    return search.report()
