"""The row drivers of HUB75 panels, by what they want on the connector's pins A to E."""

from .._guards import const
from .row_drivers import OneHotRows, ShiftRows
from .rows import Rows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .rows import Steps

# In the order of rpi-rgb-led-matrix's --led-row-addr-type.
NAMES = ("binary", "shift-ab", "one-hot", "shift-b-low", "sm5266", "shift")
# The chips of each kind. Letters may follow, which name the package.
_CHIPS = {
    "binary": "74HC138 RUC7258 TC7258 TC7262 HX6016 DP7268 DP32019 ICN2012 ICN2013 ICN2015 ICN2016"
    " ICN2017 RUL7260 SM5166",
    "shift": "SM5368 SM5369 SM5378 SM5388",
    "shift-b-low": "RT5957 RT5958 RT5959 RT5960 TC7558 TC7559 RUL5158 RUL5258 HX6058 HX6158 MW5566"
    " ICN1018 ICN2018 ICN2019 ICN3018 DP32020 DP32021",
    "sm5266": "SM5266 RUL5358",
}

_A = const(0)
_B = const(1)
_C = const(2)
_D = const(3)


def _shift_in(levels: "Sequence[int]") -> "Steps":
    return [step for level in levels for step in ((_B, level), (_A, 1), (_A, 0))]


class _ShiftBLow(ShiftRows):
    """Its third pin is held low."""

    def _off(self) -> "list[int]":
        return [0, 0, 0]

    def _steps(self, line: int, lines: int) -> "Steps":
        return ShiftRows._steps(self, line, lines)[1:-1]


class _Sm5266(Rows):
    """A clocks B into a register of 8 rows, C blanks, and D and E pick the register."""

    _KIND = "sm5266"

    def _wiring(self, lines: int) -> "tuple[object, ...]":
        if lines > 8 << len(self._pins) - _D:
            raise ValueError("for %d lines, SM5266 needs more of the pins D and E" % lines)
        return self._pins

    def _off(self) -> "list[int]":
        return [int(at == _C) for at in range(len(self._pins))]

    def _steps(self, line: int, lines: int) -> "Steps":
        group = [(at, line >> at & 1) for at in range(_D, len(self._pins))]
        levels = [int(each == line % 8) for each in range(7, -1, -1)]
        return [(_C, 1)] + _shift_in(levels) + [(_C, 0)] + group


class _ShiftAB(Rows):
    """A clocks B, which is low for the row that is on. The outputs follow a clock later."""

    _KIND = "shift-ab"

    def _wiring(self, lines: int) -> "tuple[object, ...]":
        return self._pins

    def _off(self) -> "list[int]":
        return [0, 1]

    def _clear(self) -> "Steps":
        return _shift_in([1] * 33)

    def _steps(self, line: int, lines: int) -> "Steps":
        levels = [int(each != line) for each in range(lines - 1, -1, -1)]
        return _shift_in(levels) + [(_A, 1), (_A, 0)]


def kind_of(name: "str | int") -> str:
    """One of NAMES: from itself, its number, or a chip's marking."""
    if isinstance(name, int) and 0 <= name < len(NAMES):
        return NAMES[name]
    marking = str(name).strip().upper().replace("ICND", "ICN").rstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    for kind in NAMES:
        if name == kind or marking in _CHIPS.get(kind, "").split():
            return kind
    raise ValueError(
        "row_driver must be one of %s, or a known chip's marking, not %r: find_panel() tries each"
        % (", ".join(NAMES), name)
    )


def for_connector(name: "str | int", pins: "Sequence[object]") -> Rows:
    """`pins` are A, B and so on."""
    kind = kind_of(name)
    binary = Rows(pins)  # checks their type
    if kind in ("binary", "one-hot"):
        return binary if kind == "binary" else OneHotRows(pins)
    needed = 2 if kind == "shift-ab" else 3
    if len(pins) < needed:
        raise ValueError("row_driver=%r needs %d address pins, from A on" % (kind, needed))
    if kind in ("shift", "shift-b-low"):
        return (ShiftRows if kind == "shift" else _ShiftBLow)(
            clock=pins[_A], data=pins[_C], blank=pins[_B]
        )
    return _Sm5266(tuple(pins)[:5]) if kind == "sm5266" else _ShiftAB((pins[_A], pins[_B]))
