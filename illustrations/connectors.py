"""Each panel's connector, with the Pico's GPIO for every signal."""

from collections.abc import Sequence
from pathlib import Path

from . import boards
from .svg import ADDRESS, CHIP, CONTROL, FAINT, INK, LANES, MARGIN, PICO, SUPPLY, Drawing

# Two signals to a row of the connector. "-" is a pin whose use is not known.
_DMG1083 = """CS SLK  A B  OE LAT  CLK NC  C D  E R1  G1 B1  GND R2  G2 B2  R3 G3  B3 GND  R4 G4
    B4 NC  SR NC  MSI MSO"""
_HACKLAB88 = f"""{"+5V " * 8} G1 R1  R2 B1  B2 G2  - -  DCLK -  GCLK LE  A1 A0  A3 A2  - -
    {"GND " * 8}"""
_HUB75 = "R1 G1  B1 GND  R2 G2  B2 E  A B  C D  CLK LAT  OE GND"

_RAILS = {"GND": ("Ground", INK), "SR": ("Ground", INK), "+5V": ("Panel's PSU", SUPPLY)}
_WIDTH, _TOP, _PITCH = 660, 76, 28
# Distances from the middle of the connector.
_PIN, _SHELL, _BUFFER, _TAG = 16, 86, 150, 256
_TAG_WIDTH = 92


def _signals(board: str, address: Sequence[str], **controls: str) -> dict[str, tuple[int, str]]:
    """Each signal's GPIO and ink. `controls` gives the connector's name for an argument."""
    given = boards.arguments(board)
    found = {name: (given[argument], CONTROL) for argument, name in controls.items()}
    found |= {name: (gpio, ADDRESS) for name, gpio in zip(address, given["address"], strict=True)}
    for lane, gpio in enumerate(given["sdi"]):
        lane_set, colour = lane // 3 + 1, "RGB"[lane % 3]
        found[f"{colour}{lane_set}"] = gpio, LANES[colour]
    return found


def _draw(
    path: Path,
    title: str,
    pins: str,
    signals: dict[str, tuple[int, str]],
    *notes: str,
    numbered: bool = True,
) -> None:
    names, middle = pins.split(), _WIDTH // 2
    if homeless := signals.keys() - names:
        raise ValueError(f"{title}: the connector has no {sorted(homeless)}")
    drawing, height = Drawing(_WIDTH, title), len(names) // 2 * _PITCH
    drawing.box(middle - _SHELL, _TOP, 2 * _SHELL, height, CHIP)
    drawing.text(middle, _TOP - 16, "Panel's input", "middle", FAINT)
    for side in -1, 1:
        drawing.text(middle + side * _BUFFER, _TOP - 16, "74AHCT245", "middle", FAINT)
        drawing.text(middle + side * _TAG, _TOP - 16, "Connect to", "middle", FAINT)
    for index, name in enumerate(names):
        side, y = (1 if index % 2 else -1), _TOP + index // 2 * _PITCH + _PITCH // 2
        shell, tag = middle + side * _SHELL, middle + side * _TAG
        ink = FAINT
        if name in signals:
            gpio, ink = signals[name]
            drawing.wire((shell, y), (tag, y), ink=ink)
            drawing.triangle(middle + side * _BUFFER, y, -side)
            drawing.box(tag - _TAG_WIDTH // 2, y - 11, _TAG_WIDTH, 22, PICO)
            drawing.text(tag, y, f"Pico GP{gpio}", "middle")
        elif name in _RAILS:
            rail, ink = _RAILS[name]
            drawing.wire((shell, y), (tag - side * _TAG_WIDTH // 2, y), ink=ink)
            drawing.text(tag, y, rail, "middle", ink)
        drawing.dot(middle + side * _PIN, y, ink, 12 if numbered else 6)
        if numbered:
            drawing.text(middle + side * _PIN, y, str(index + 1), "middle", CHIP)
        anchor = "start" if side > 0 else "end"
        drawing.text(middle + side * (_PIN + 18), y, name, anchor, ink, bold=ink != FAINT)
    drawing.save(
        path,
        _TOP + height + MARGIN + 4,
        *notes,
        "Each triangle is one gate of a 74AHCT245 on 5 V: DIR high, enable low.",
        "Give the panel its own supply, and join the grounds.",
    )


def dmg1083(path: Path) -> None:
    _draw(
        path,
        "DMG1083, with the pins of pico_dmg1083.py",
        _DMG1083,
        _signals("pico_dmg1083", "ABCDE", clk="CLK", le="LAT", gclk="OE"),
        '"OE" is GCLK, and LAT is LE. Leave the grey pins open.',
        numbered=False,
    )


def hacklab88(path: Path) -> None:
    _draw(
        path,
        "Hacklab88, with the pins of pico_hacklab88.py",
        _HACKLAB88,
        _signals("pico_hacklab88", ("A0", "A1", "A2", "A3"), clk="DCLK", le="LE", gclk="GCLK"),
        "Check with a meter first: another published pinout disagrees, even about power.",
        'The silkscreen calls GCLK "OE", and swaps C and D. The grey pins are not used.',
    )


def hub75(path: Path) -> None:
    _draw(
        path,
        "HUB75, with the pins of pico_hub75.py",
        _HUB75,
        _signals("pico_hub75", "ABCDE", clk="CLK", le="LAT", oe="OE"),
        "Where the panel has GND on pin 8, ground it instead. A few have E on pin 16.",
        "LAT is LE, and may be marked STB. Scan chips take OE as GCLK.",
    )
