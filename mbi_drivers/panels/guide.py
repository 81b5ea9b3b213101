"""Finds an unknown HUB75 panel's chips, row driver, colours and fold, by asking what it shows."""

from .._guards import const, whole
from ..chips.catalogue import find_for_hub75
from ..chips.record import GENERIC, ON_OFF
from ..ports import HAS_PIO_LOOPS
from ..ports.console import key_is_waiting
from .guide_maps import as_fold, as_source, guesses
from .hub75 import HUB75

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any, TypeVar

    from .guide_maps import Map, Place

    _T = TypeVar("_T")

_ROW_DRIVERS = ("binary", "shift", "shift-b-low", "sm5266", "shift-ab", "one-hot")
# After the plain drive, one chip of each family. A scan chip's GCLK turns an on/off chip's OE on,
# so those come last. MBI5153's commands leave ICN2053 dark; the other way round, it lights wrongly.
_FAMILIES = ("FM6126A", "FM6127", "DP3246", "MBI5153", "ICN2053")
# Counting on A, B and C lights some rows of every kind, but DP32020 refuses three at once.
_TRIAL_ROW_DRIVERS = ("binary", "shift-b-low")
_TRIAL_LINES = (8, 4, 2)  # the most that the address pins allow
_SHARED_BITS = const(13)  # at which MBI5153's lines are as long on MBI5151 and MBI5152
_MOST_MBI5152_LINES = const(16)
_MOST_PIXELS_BY_CPU = const(2048)  # on an RP2040
_BRIGHTNESS = 0.2  # a wrong row driver may keep a row on all the time
_CHIP_OUTPUTS = const(16)
_STRIPE_PITCH = const(7)  # no block is a multiple of it, so a misplaced one breaks the stripes
_WHITE = const(0xFFFF)
_FIRST_LANE = const(0xF800)
_SECOND_LANE = const(0x07E0)


def _yes(answer: str) -> bool:
    if answer not in ("y", "yes", "n", "no"):
        raise ValueError("Type y or n.")
    return answer[0] == "y"


def _colour_order(answer: str) -> str:
    names = {"red": "R", "green": "G", "blue": "B", "r": "R", "g": "G", "b": "B"}
    seen = [names.get(word, "") for word in answer.split()]
    rest = [colour for colour in "RGB" if colour not in seen]
    if len(seen) != 2 or len(rest) != 1:
        raise ValueError("Type two of red, green and blue. Any other colour is a wiring fault.")
    return "".join(seen + rest)


class _Guide:
    """Its display is a plain panel as wide as a lane is long, so x is `p` and y is the line."""

    def __init__(
        self, make: "Callable[..., Any]", width: int, height: int, ask: "Callable[[str], str]"
    ) -> None:
        self.chip, self.has_guessed = GENERIC, False
        self._bits: int | None = None
        self._make, self._width, self._height, self._ask = make, width, height, ask
        self._display: Any = None
        self._lines = 0

    def _outputs(self, lines: int) -> int:
        pixels = self._width * (self._height // 2 // lines)
        return -(-pixels // _CHIP_OUTPUTS) * _CHIP_OUTPUTS

    def open(self, row_driver: str, lines: int, fewest_lines: int) -> None:
        self.close()
        outputs = self._outputs(fewest_lines)
        self._display = self._make(self.chip, self._bits, outputs, 2 * lines, row_driver)
        self._lines = lines

    def close(self) -> None:
        if self._display is not None:
            self._display.deinit()
            self._display = None

    def _question(self, text: str, parse: "Callable[[str], _T]") -> "_T":
        """Show what has been drawn until there is an answer that `parse` takes."""
        display = self._display
        display.show()
        try:
            display.background = True
        except RuntimeError:
            pass  # there is no timer, so _answer() scans
        while True:
            try:
                found = parse(self._answer(text + " ").lower().replace(",", " ").strip())
            except ValueError as error:
                print(error)
            else:
                display.background = False
                display.fill(0)
                return found

    def _answer(self, prompt: str) -> str:
        self._display.refresh(2)
        if self._ask is not input or self._display.background:
            return self._ask(prompt)
        print(prompt, end="")
        while not key_is_waiting():
            self._display.refresh()
        with self._display.dark():  # out of step, the wrong scan chip rests on a lit row
            return input()

    def find_chip(self, fewest_lines: int) -> None:
        """No command goes to a panel that lights without one."""
        print(
            "Switch the panel off and on first, so that its chips forget any earlier set-up.\n"
            "If it stays dark twice, check the wiring before you answer: other chips' commands "
            "come next, and MBI5124 forbids them."
        )
        trials = [(GENERIC, rows) for rows in _TRIAL_ROW_DRIVERS]
        trials += [(chip, rows) for rows in _TRIAL_ROW_DRIVERS for chip in _FAMILIES]
        for chip, row_driver in trials:
            try:
                if not self._lights(chip, row_driver, fewest_lines):
                    continue
            except ValueError as error:
                if (chip, row_driver) == trials[0]:
                    raise
                print("Not tried: %s with %s rows, as %s" % (chip, row_driver, error))
                continue
            # FM6126A's words may light DP3246 too, but only FM6126A then takes a plain latch.
            if chip == "FM6126A" and not self._lights(GENERIC, row_driver, fewest_lines):
                chip = "DP3246" if self._lights("DP3246", row_driver, fewest_lines) else chip
            self.chip = chip
            return
        raise RuntimeError(
            "no family of chips lights this panel. Check its supply, the ground, the pins, and "
            "that the cable is in its input. Then read the marking on its 24-pin chips, and give "
            "that as chip=: it may be a PWM chip that this package cannot drive, such as FM6363, "
            "FM6373, ICND2055 or DP3264"
        )

    def _lights(self, chip: str, row_driver: str, fewest_lines: int) -> bool:
        """The pattern looks right whatever the fold, the colour order and the real row driver."""
        self.chip, self._bits = chip, _SHARED_BITS if chip == "MBI5153" else None
        self.has_guessed |= chip != GENERIC
        for lines in _TRIAL_LINES:
            try:
                self.open(row_driver, lines, fewest_lines)
                break
            except ValueError:
                if lines == _TRIAL_LINES[-1]:
                    raise
        # The last line is dark. While GCLK rests, an on/off chip would show it on one row.
        self._display.fill_rect(0, 0, self._display.width, lines - 1, _WHITE)
        return self._question(
            "Is one half dark, and the other lit in one colour, at least in part? (y/n)", _yes
        )

    def find_sibling(self, row_driver: str, lines: int) -> None:
        """At MBI5153's usual depth, the lines of MBI5151 and MBI5152 drift across the rows."""
        if self._bits and lines <= _MOST_MBI5152_LINES:
            self._bits = None
            self.open(row_driver, lines, lines)
            if not self._shows_rows(lines):
                self.chip = "MBI5152"

    def _shows_rows(self, fewest_lines: int) -> bool:
        """A folded panel and a plain one show this alike."""
        mark = min(2, fewest_lines - 1)
        for y in range(mark, 2 * self._lines, fewest_lines):
            self._display.hline(0, y, self._display.width, _WHITE)
        rows = ", ".join([str(y + 1) for y in range(mark, self._height, fewest_lines)])
        return self._question("Are rows %s lit, and no others? (y/n)" % rows, _yes)

    def find_rows(self, choices: "Sequence[int]") -> "tuple[str, int]":
        """The row driver, and which of these numbers of lines, the larger first, the panel has."""
        fewest, refusals, asked = choices[-1], [], False
        for row_driver in _ROW_DRIVERS:
            for lines in choices:
                try:
                    self.open(row_driver, lines, fewest)
                    break
                except ValueError as error:  # this chip or these pins cannot scan so many lines
                    refusals.append(error)
            else:
                continue
            asked = True
            if self._shows_rows(fewest):
                return row_driver, fewest if lines == fewest or self._is_folded() else lines
        if not asked:
            raise refusals[0]
        raise RuntimeError(
            "no row driver fits: check the chip, the size and the wiring, turn the panel the other "
            "way up, or give lines= if it is folded more than once"
        )

    def _is_folded(self) -> bool:
        """What is sent first falls off the end of a plain panel's shorter lanes."""
        spare = self._display.width - self._outputs(self._lines)
        self._display.fill_rect(0, 0, spare, 2 * self._lines, _WHITE)
        return self._question("Is anything lit? (y/n)", _yes)

    def find_colours(self) -> str:
        width, lines = self._display.width, self._lines
        self._display.fill_rect(0, 0, width, lines, _FIRST_LANE)
        self._display.fill_rect(0, lines, width, lines, _SECOND_LANE)
        return self._question(
            "What colours are the top half and the bottom half? (such as: red green)", _colour_order
        )

    def find_map(self) -> "Map":
        bands = self._height // 2 // self._lines
        for found in guesses(self._where, self._width, bands, self._display.width):
            if self._looks_right(found):
                return found
        raise RuntimeError("no map fits those answers: check the size, and count again")

    def _where(self, p: int) -> "Place | None":
        self._display.pixel(p, 0, _WHITE)
        return self._question(
            "Which column and row is the dot in? (such as: 9 1, or none)", self._dot
        )

    def _dot(self, answer: str) -> "Place | None":
        if answer == "none":
            return None
        numbers = [int(word) - 1 for word in answer.split() if word.isdigit()]
        rows = range(0, self._height // 2, self._lines)
        if len(numbers) != 2 or not 0 <= numbers[0] < self._width or numbers[1] not in rows:
            raise ValueError(
                "Type a column from 1 to %d, then row %s."
                % (self._width, " or ".join([str(y + 1) for y in rows]))
            )
        return numbers[1] // self._lines, numbers[0]

    def _looks_right(self, found: "Map") -> bool:
        lines, half = self._lines, self._height // 2
        for y in range(self._height):
            for x in range(y % _STRIPE_PITCH, self._width, _STRIPE_PITCH):
                self._display.pixel(
                    found[y % half // lines][x], y // half * lines + y % lines, _WHITE
                )
        return self._question(
            "Are there only straight, unbroken stripes, running down to the right? (y/n)", _yes
        )


def _pins(name: str, value: "Any") -> str:
    """Pin numbers as they are. A pin object has no source, so the argument's name stands in."""
    if isinstance(value, (tuple, list, range)):
        return repr(tuple(value)) if all(type(pin) is int for pin in value) else name
    return repr(value) if type(value) is int else name


def find_panel(
    bus: "Any",
    width: int,
    height: int,
    *,
    chip: "str | None" = None,
    oe: object,
    address: "Sequence[object]",
    lines: "int | None" = None,
    ask: "Callable[[str], str]" = input,
) -> str:
    """Light patterns on one panel, ask what they look like, and print and return its source.

    With no `chip`, it finds the chips' family too.
    `lines` is needed only if it is neither half nor a quarter of the height.
    """
    half = whole("height", height, 2, 256) // 2
    whole("width", width, 1, 1024)
    if height % 2 or (lines is not None and half % whole("lines", lines, 1, half)):
        raise ValueError("height must be even, and lines must divide half of it")

    # PIO's planes take far less heap than the CPU's scan, which leaves none for other drivers.
    by_pio = HAS_PIO_LOOPS and (chip is None or width * height > _MOST_PIXELS_BY_CPU)

    def make(name: str, bits: "int | None", outputs: int, rows: int, row_driver: str) -> "Any":
        arguments: dict[str, Any] = {"chip": name, "oe": oe, "address": address}
        arguments.update(row_driver=row_driver, brightness=_BRIGHTNESS)
        if find_for_hub75(name).family == ON_OFF:
            bits = 1
            try:
                if by_pio:
                    return HUB75(bus, outputs, rows, bits=2, **arguments)
            except ValueError:
                pass  # the pins do not suit PIO; any other refusal comes again
        return HUB75(bus, outputs, rows, bits=bits, **arguments)

    print("Connect one panel only. Count columns and rows from 1, at the top left.")
    guide = _Guide(make, width, height, ask)
    try:
        choices = [lines] if lines else [half] if half % 2 else [half, half // 2]
        if chip is None:
            guide.find_chip(choices[-1])
        else:
            guide.chip = chip
        row_driver, lines = guide.find_rows(choices)
        guide.find_sibling(row_driver, lines)
        guide.open(row_driver, lines, lines)
        colours, found = guide.find_colours(), guide.find_map()
    finally:
        guide.close()
        if guide.has_guessed:
            print("Other chips' commands were tried, so switch the panel off and on now.")

    fold = as_fold(found)
    source = as_source(found, lines) if fold is None else ""
    source += "display = HUB75(bus, %d, %d" % (width, height)
    if guide.chip != GENERIC:
        source += ', chip="%s"' % guide.chip
    if guide.has_guessed:
        print("chip= names only a family. If you can read the chips' marking, give that instead.")
    source += ", oe=%s, address=%s" % (_pins("oe", oe), _pins("address", address))
    if fold is None:
        source += ", multiplexing=locate, lines=%d" % lines
    elif fold:
        source += ", multiplexing=%r" % (fold,)
    if row_driver != "binary":
        source += ', row_driver="%s"' % row_driver
    if colours != "RGB":
        source += ', colours="%s"' % colours
    print(source + ")")
    return source + ")"
