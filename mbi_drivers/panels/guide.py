"""Finds an unknown HUB75 panel's row driver, colour order and fold, by asking what it shows."""

from .._guards import const, whole
from ..chips.catalogue import ON_OFF, find_for_hub75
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
        self._make, self._width, self._height, self._ask = make, width, height, ask
        self._display: Any = None
        self._lines = 0

    def _outputs(self, lines: int) -> int:
        pixels = self._width * (self._height // 2 // lines)
        return -(-pixels // _CHIP_OUTPUTS) * _CHIP_OUTPUTS

    def open(self, row_driver: str, lines: int, fewest_lines: int) -> None:
        self.close()
        self._display = self._make(self._outputs(fewest_lines), 2 * lines, row_driver)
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
        return input()

    def find_rows(self, choices: "Sequence[int]") -> "tuple[str, int]":
        """The row driver, and which of these numbers of lines, the larger first, the panel has."""
        fewest, refusals, asked = choices[-1], [], False
        mark = min(2, fewest - 1)
        rows = ", ".join([str(y + 1) for y in range(mark, self._height, fewest)])
        for row_driver in _ROW_DRIVERS:
            for lines in choices:
                try:
                    self.open(row_driver, lines, fewest)
                    break
                except ValueError as error:  # this chip or these pins cannot scan so many lines
                    refusals.append(error)
            else:
                continue
            # A folded panel and a plain one show this alike.
            for y in range(mark, 2 * lines, fewest):
                self._display.hline(0, y, self._display.width, _WHITE)
            asked = True
            if self._question("Are rows %s lit, and no others? (y/n)" % rows, _yes):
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
    chip: str,
    oe: object,
    address: "Sequence[object]",
    lines: "int | None" = None,
    ask: "Callable[[str], str]" = input,
) -> str:
    """Light patterns on one panel, ask what they look like, and print and return its source.

    `lines` is needed only if it is neither half nor a quarter of the height.
    """
    half = whole("height", height, 2, 256) // 2
    whole("width", width, 1, 1024)
    if height % 2 or (lines is not None and half % whole("lines", lines, 1, half)):
        raise ValueError("height must be even, and lines must divide half of it")

    def make(outputs: int, rows: int, row_driver: str) -> "Any":
        return HUB75(
            bus,
            outputs,
            rows,
            chip=chip,
            oe=oe,
            address=address,
            row_driver=row_driver,
            brightness=_BRIGHTNESS,
            bits=1 if find_for_hub75(chip).family == ON_OFF else None,
        )

    print("Connect one panel only. Count columns and rows from 1, at the top left.")
    guide = _Guide(make, width, height, ask)
    try:
        choices = [lines] if lines else [half] if half % 2 else [half, half // 2]
        row_driver, lines = guide.find_rows(choices)
        guide.open(row_driver, lines, lines)
        colours, found = guide.find_colours(), guide.find_map()
    finally:
        guide.close()

    fold = as_fold(found)
    source = as_source(found, lines) if fold is None else ""
    source += 'display = HUB75(bus, %d, %d, chip="%s"' % (width, height, chip)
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
