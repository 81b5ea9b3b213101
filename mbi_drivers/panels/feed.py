"""Takes a panel's pictures to its output: turned, and within the current limit."""

from .._guards import ALL, finish
from ..graphics import RGB565
from ..ports import RUNTIME, heap_is_below
from .levels import Levels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..graphics import Format
    from .options import Geometry
    from .outputs import Output
    from .packers import Picture
    from .power import Meter
    from .turning import Turner

# That a copy must leave for the program and for code still to load, which CircuitPython compiles.
_SPARE_BYTES = 60_000 if RUNTIME == "circuitpython" else 32_000
_NO_ROOM = (
    "the heap has no room for this kind of picture: give the panel fewer bits=, or no rotation"
)


def _optional_copy(size: int) -> "bytearray | None":
    try:
        return bytearray(size)
    except MemoryError:
        return None  # enough is free, but in pieces


class Feed:
    _offered: "Picture | None" = None
    _form = RGB565  # of that picture
    _is_late = False  # a callback offered it, and could not wait for it to be presented
    _meter: "Meter | None" = None
    _turner: "Turner | None" = None
    _geometry: "Geometry | None" = None

    def __init__(self, output: "Output", pixels: int, room: "list[bytearray]") -> None:
        """Of the pictures in `room`, the first is the panel's, and any second is taken out."""
        self._output, self._pixels, self.levels = output, pixels, Levels(output.max_value)
        self._in_turn = output.turns.run
        # recover() needs the picture that was shown, not what has been drawn since.
        still_needed = 2 * pixels * (2 - len(room)) + _SPARE_BYTES
        copy = room.pop() if len(room) > 1 else None
        has_room = output.is_live and not heap_is_below(still_needed)
        copy = (copy or _optional_copy(2 * pixels)) if has_room else None
        self._keeps_copy = bool(copy)
        self._copies: list[Any] = [copy, None]  # for each format
        # A picture is turned on its way into the copy. Without room for one, the map is turned.
        self._turns_map = output.is_live and not self._keeps_copy

    def meter(self) -> "Meter":
        """Raises without rext."""
        if not self._meter:
            from .power import Meter

            self._meter = Meter(self._output, self.levels)
        return self._meter

    def configure(self, options: "dict[str, Any]", geometry: "Geometry") -> None:
        """For the next picture."""
        self._limit = self.meter().limit(options["limit_ma"]) if options["limit_ma"] else 0
        self.levels.configure(options)
        if geometry is not self._geometry:
            turner = None
            if self._turns_map:
                self._output.turn(geometry)
            elif geometry.is_turned:
                from .turning import Turner, upright_copy

                self._copies[0] = self._copies[0] or upright_copy(geometry)
                turner = Turner(geometry)
            self._geometry, self._turner = geometry, turner
        self._loaded: Format | None = None  # the format whose levels the output has

    def show(self, picture: "Picture", form: "Format") -> None:
        if form is not self._loaded:
            self._make_room(form)
        self._offered, self._form = picture, form
        if not self._in_turn(Feed._take_offer, self):
            self._is_late = True
        self._output.show()

    def prepare(self, form: "Format") -> None:
        """Take now the heap that pictures of that format will need. The LEDs stay as they are."""
        self._make_room(form)
        with self._output.turns:
            self._set_levels(self.levels.level, form)
            self._set_levels(self.levels.level, self._form)

    def _make_room(self, form: "Format") -> None:
        """Before the turn, where an error reaches the caller."""
        try:
            self.levels.curve(form)
        except MemoryError:
            raise MemoryError(_NO_ROOM)
        if (self._keeps_copy or self._turner) and not self._copies[form.is_rgb]:
            size = form.pixel_bytes * self._pixels
            self._keeps_copy = self._keeps_copy and not heap_is_below(size + _SPARE_BYTES)
            copy = _optional_copy(size) if self._keeps_copy or self._turner else None
            if copy:
                self._copies = [memoryview(copy)[: 2 * self._pixels], copy if form.is_rgb else None]
            elif self._turner:
                raise MemoryError(_NO_ROOM)
            else:
                self._keeps_copy = False

    def _take_offer(self) -> None:
        is_late, self._is_late = self._is_late, False
        finish(Feed._present, self)
        if not self._is_late:
            self._offered = None
        if is_late:
            self._output.show()  # the callback's own may have been merged with an earlier one

    def _present(self) -> None:
        picture, form = self._offered, self._form
        if picture:
            if self._turner or self._keeps_copy:
                picture = self._copy_upright(picture, form)
            level = self.levels.brightness
            if self._limit and self._meter:
                level = self._meter.allow(self._limit, self._meter.load(picture, form))
            if form is not self._loaded or level != self.levels.level:
                self._set_levels(level, form)
            self._output.present(picture, form)

    def _copy_upright(self, picture: "Picture", form: "Format") -> "Picture":
        copy: bytearray = self._copies[form.is_rgb]
        if self._turner:
            self._turner.make_upright(copy, picture, form)
        else:
            copy[ALL] = picture
        return copy

    def _set_levels(self, level: int, form: "Format") -> None:
        self._loaded, self.levels.level = None, level
        try:
            self._output.set_levels(self.levels, form)
        except MemoryError:
            raise MemoryError(_NO_ROOM)
        self._loaded = form
        if self._meter and level < self.levels.brightness:
            self._meter.warn_if_black()
