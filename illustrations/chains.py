"""A Pico and an MBI5030: directly, and through a level shifter."""

from pathlib import Path

from . import boards
from .svg import BUFFER, CHIP, CONTROL, LANES, PAPER, PICO, Drawing

_BOARD = "pico_chain"
# The board file's argument, the chip's pin, and the height of the wire between them.
_INPUTS = ("sdi", "SDI", 150), ("clk", "DCLK", 185), ("le", "LE", 220), ("gclk", "GCLK", 255)
_SDO_Y = 345
_TOP, _BOTTOM, _NOTES_Y = 90, 375, 425
_PICO_LEFT, _PICO_RIGHT, _CHIP_WIDTH = 20, 130, 150
_GATES_OF_74AHCT125 = (2, 3), (5, 6), (9, 8), (12, 11)  # input pin, output pin
_PULL_DOWNS = "Fit 10 kΩ from the Pico's SDI, DCLK and LE pins to ground. Join all the grounds."


def _part(drawing: Drawing, left: int, right: int, name: str, fill: str) -> int:
    """Returns its middle."""
    middle = (left + right) // 2
    drawing.box(left, _TOP, right - left, _BOTTOM - _TOP, fill)
    drawing.text(middle, _TOP + 32, name, "middle", bold=True)
    drawing.text(middle, _BOTTOM - 11, "GND", "middle")
    drawing.ground(middle, _BOTTOM)
    return middle


def _pico_and_chip(drawing: Drawing, left: int, vdd: str) -> int:
    """Returns the middle of the Pico."""
    given, right = boards.arguments(_BOARD), left + _CHIP_WIDTH
    pico = _part(drawing, _PICO_LEFT, _PICO_RIGHT, "Pico", PICO)
    chip = _part(drawing, left, right, "MBI5030", CHIP)
    drawing.supply(chip, _TOP, vdd)
    drawing.text(chip, _TOP + 11, "VDD", "middle")
    for argument, pin, y in *_INPUTS, ("sdo", "SDO", _SDO_Y):
        drawing.text(_PICO_RIGHT - 8, y, f"GP{given[argument]}", "end")
        drawing.wire((_PICO_RIGHT, y), (left, y), ink=CONTROL)
        drawing.text(left + 8, y, pin)

    rail, led = right + 110, right + 55
    drawing.wire((rail, 150), (rail, 255))
    drawing.supply(rail, 150, "LED supply")
    drawing.text(right - 8, 220, "...", "end")
    for name, y in ("OUT0", 150), ("OUT1", 185), ("OUT15", 255):
        drawing.text(right - 8, y, name, "end")
        drawing.wire((right, y), (rail, y))
        drawing.triangle(led, y, -1, LANES["R"])
        drawing.wire((led - 9, y - 9), (led - 9, y + 9))
        drawing.dot(rail, y)
    drawing.text(right - 8, _SDO_Y, "R-EXT", "end")
    drawing.wire((right, _SDO_Y), (rail, _SDO_Y), (rail, _BOTTOM))
    drawing.box(led - 22, _SDO_Y - 8, 44, 16, PAPER)
    drawing.text(led, _SDO_Y - 22, f"{given['rext']} Ω", "middle")
    drawing.ground(rail, _BOTTOM)
    return pico


def one_chip(path: Path) -> None:
    drawing = Drawing(660, f"One chip on 3.3 V, with the pins of {_BOARD}.py")
    pico = _pico_and_chip(drawing, 320, "3.3 V")
    drawing.supply(pico, _TOP, "3.3 V")
    drawing.text(pico, _TOP + 11, "3V3 out", "middle")
    drawing.save(
        path,
        _NOTES_Y,
        "Pass chips=1 and vdd=3.3. Only read-back and the LED tests need SDO.",
        "Each LED has its anode on the supply and its cathode on an output.",
        _PULL_DOWNS,
    )


def level_shifter(path: Path) -> None:
    drawing = Drawing(760, f"A chip on 5 V, through a level shifter, with the pins of {_BOARD}.py")
    _pico_and_chip(drawing, 440, "5 V")
    left, right, middle = 225, 345, 285
    drawing.box(left, _TOP, right - left, 185, BUFFER)
    drawing.supply(middle, _TOP, "5 V")
    drawing.text(middle, _TOP + 11, "pin 14", "middle")
    drawing.text(middle, _TOP + 32, "74AHCT125", "middle", bold=True)
    for (_, _, y), (enters, leaves) in zip(_INPUTS, _GATES_OF_74AHCT125):
        drawing.text(left + 8, y, str(enters))
        drawing.triangle(middle, y, 1, PAPER)
        drawing.text(right - 8, y, str(leaves), "end")
    drawing.box(left, _SDO_Y - 16, right - left, 32, BUFFER)
    drawing.triangle(left + 15, _SDO_Y, -1, PAPER)
    drawing.text(right - 4, _SDO_Y, "74LVC1G17", "end", bold=True)
    drawing.supply(middle, _SDO_Y - 16, "3.3 V")
    drawing.ground(middle, _SDO_Y + 16)
    drawing.save(
        path,
        _NOTES_Y,
        "Ground the 74AHCT125's pin 7, and its enables: pins 1, 4, 10 and 13.",
        "Never connect a 5 V SDO straight to the Pico. In a chain, take it from the last chip.",
        _PULL_DOWNS,
    )
