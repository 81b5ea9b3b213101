"""A change to the registers of a running chain, checked before anything is sent."""

from ..._guards import number, spread, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..limits import PerChip, Rating
    from .driver import Driver

    Words = list[list[int]]  # for each register, a word for each chip, lane by lane


class Draft:
    """For every chip, or for the `chip` and `lane` given."""

    def __init__(
        self, driver: "Driver", words: "Words", chip: "int | None", lane: "int | None"
    ) -> None:
        self._kind, self.words = type(driver), [register[:] for register in words]
        lanes, chips, self._in_lane = driver.lanes, driver.chips, driver.chips
        in_lanes = range(lanes) if lane is None else (whole("lane", lane, 0, lanes - 1),)
        places = range(chips) if chip is None else (whole("chip", chip, 0, chips - 1),)
        self.chips = [each * chips + at for each in in_lanes for at in places]

    def with_field(self, field: "Any", value: object, name: str = "this field") -> "Words":
        code = field.encode(name, value)
        if field.uniform and len(self.chips) < len(self.words[0]):
            raise ValueError("%s must be the same in every chip: drop chip= and lane=" % name)
        field.put(self.words, code, self.chips)
        return self.words

    def with_fields(self, values: "dict[str, object]", field_type: "Any") -> "Words":
        kind = self._kind
        for name, value in values.items():
            field = getattr(kind, name, None)
            if name in ("bits", "lines"):
                raise ValueError("%s shapes the buffer: pass it to the constructor" % name)
            if not isinstance(field, field_type) or name[0] == "_":
                names = [
                    each for each in dir(kind) if isinstance(getattr(kind, each, 0), field_type)
                ]
                names = sorted([each for each in names if each[0] != "_"])
                raise ValueError(
                    "%s has no field %r. Its fields: %s" % (kind.__name__, name, ", ".join(names))
                )
            self.with_field(field, value, name)
        return self.words

    def with_word(self, word: int, register: int) -> "Words":
        index = whole("register", register, 1, len(self.words)) - 1
        for at in self.chips:
            self.words[index][at] = whole("word", word, 0, 0xFFFF)
        return self.words

    def gains_for(self, current_ma: "PerChip", rating: "Rating") -> "list[float]":
        gains, full_ma = [], rating.known_ma()
        for at, ma in zip(self.chips, spread("current_ma", current_ma, len(self.chips))):
            unity = full_ma[at // self._in_lane]
            rating.check_current([number("current_ma", ma, 0, 10_000)], "ask for less")
            number("with this rext, current_ma", ma, unity / 8, unity * 2)
            gains.append(min(2, max(0.125, ma / unity)))
        return gains
