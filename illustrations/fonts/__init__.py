"""The drawings of the package's fonts. `python -m illustrations.fonts` packs them into modules.

A drawing has blocks: a line of characters, and under each its rows, in which # is a lit pixel.
The stand-in for a missing character comes first.
"""

from pathlib import Path

from mbi_drivers.graphics import fonts

FOLDER = Path(fonts.__file__).parent
SUMMARIES = {
    "small": "ASCII and the degree sign. Most letters are 3 x 5",
    "regular": "Latin-1 and the euro sign. Most capitals are 4 x 7",
}
_NAMED = {"missing": "\0", "space": " ", "no-break-space": "\xa0", "soft-hyphen": "\xad"}
_PER_LINE = 22

_MODULE = '''"""{summary}.

Written by `python -m illustrations.fonts`: edit illustrations/fonts/{name}.txt.
"""

_CHARACTERS = (
{characters}
)
_WIDTHS = (
{widths}
)
_COLUMNS = (
{columns}
)


def height() -> int:
    return {height}


def hmap() -> bool:
    return False


reverse = hmap


def get_ch(character: str) -> "tuple[bytes, int, int]":
    index = max(_CHARACTERS.find(character), 0)
    start, width = sum(_WIDTHS[:index]), _WIDTHS[index]
    return _COLUMNS[start : start + width] + b"\\0", {height}, width + 1
'''


def drawing(name: str) -> dict[str, list[str]]:
    """The rows of each character, without the dark column that follows it."""
    glyphs = {}
    for block in Path(__file__).with_name(f"{name}.txt").read_text("utf-8").split("\n\n"):
        for label, *rows in zip(*(line.split() for line in block.splitlines()), strict=True):
            glyphs[_NAMED.get(label, label)] = rows
    return glyphs


def module(name: str) -> str:
    """A glyph is a byte for each column, with the top row in the lowest bit."""
    glyphs = drawing(name)
    columns = [
        sum((pixel == "#") << row for row, pixel in enumerate(column))
        for rows in glyphs.values()
        for column in zip(*rows, strict=True)
    ]
    return _MODULE.format(
        name=name,
        summary=SUMMARIES[name],
        height=len(glyphs[" "]),
        characters=_literal("", [_escaped(each) for each in glyphs]),
        widths=_literal("b", [f"\\x{len(rows[0]):02x}" for rows in glyphs.values()]),
        columns=_literal("b", [f"\\x{column:02x}" for column in columns]),
    )


def _escaped(character: str) -> str:
    return "\\x22" if character == '"' else character.encode("unicode_escape").decode()


def _literal(prefix: str, items: list[str]) -> str:
    lines = ("".join(items[at : at + _PER_LINE]) for at in range(0, len(items), _PER_LINE))
    return "\n".join(f'    {prefix}"{line}"' for line in lines)
