"""Assembles PIO programs, and says which pins they can have."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol

    from ..pin import Pin

    Run = Sequence[tuple[Pin, int]]  # consecutive pins, each with its first level

    class StateMachine(Protocol):
        def divide(self, divider: int) -> None:
            """Set the clock divider, in 256ths."""

        def write(self, data: bytearray) -> None:
            """Feed it big-endian words, and wait until it has used the last bit."""

        def begin(self, data: bytearray) -> None:
            """Feed it once it has taken what came before. See SENDS_IN_BACKGROUND."""

        def launch(self, data: bytearray) -> None:
            """As begin(), but it returns at once on every runtime."""

        def end(self) -> None:
            """Wait as write() does. Safe to repeat."""

        def put(self, word: int) -> None: ...

        def check(self) -> None:
            """Raise OSError if other code has stopped or taken the machine."""

        def has_pushed(self) -> bool:
            """Whether it has pushed a word since forget_pushes()."""

        def forget_pushes(self) -> None: ...

        def execute(self, instruction: int) -> None: ...

        def close(self) -> None: ...


def _index(word: str, choices: str) -> int:
    return choices.split().index(word)


def encode(words: "list[str]", labels: "dict[str, int]") -> int:
    """One instruction, with one side-set pin that is low unless it says `side 1`."""
    extras = int(words.pop()[1:-1]) if words[-1][0] == "[" else 0
    if "side" in words:
        extras, words = extras | int(words[-1]) << 4, words[:-2]
    if words[0] == "nop":
        words = ["mov", "y", "y"]
    name, last = words[0], words[-1]
    if name == "jmp":
        condition = words[1] if len(words) > 2 else "-"
        operands = _index(condition, "- !x x-- !y y-- x!=y pin !osre") << 5 | labels[last]
    elif name == "wait":
        operands = int(words[1]) << 7 | _index(words[2], "gpio pin irq") << 5 | int(last)
    elif name == "irq":
        operands = (words[1] == "clear") << 6 | (words[1] == "wait") << 5 | int(last)
    elif name in ("push", "pull"):
        name, operands = "push", (name == "pull") << 7 | (last != "noblock") << 5
    else:
        places = "pins x y null pindirs pc isr " + ("exec" if name == "out" else "osr")
        operands = _index(words[1], places) << 5
        if name == "mov":
            operands |= (last[0] == "~") << 3 | _index(last.lstrip("~"), places)
        else:
            operands |= int(last) & 31
    return _index(name, "jmp wait in out push mov irq set") << 13 | extras << 8 | operands


def assemble(source: str) -> "tuple[array[int], int]":
    """From pioasm's mnemonics to the code, and the label `wrap` that its end goes on to, or 0."""
    lines: list[list[str]] = []
    labels: dict[str, int] = {}
    for line in source.split("\n"):
        words = line.replace(",", " ").split()
        if words and words[0][-1] == ":":
            labels[words.pop(0)[:-1]] = len(lines)
        if words:
            lines.append(words)
    return array("H", [encode(words, labels) for words in lines]), labels.get("wrap", 0)


def fits(pins: "list[Pin]", run: "list[Pin]") -> bool:
    """Whether PIO can reach all these pins, and those of `run` have consecutive numbers."""
    return all(0 <= pin.number < 32 for pin in pins) and all(
        pin.number == run[0].number + index for index, pin in enumerate(run)
    )
