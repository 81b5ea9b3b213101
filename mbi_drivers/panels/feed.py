"""Takes a panel's pictures to its driver: turned, corrected, and within the current limit."""

from array import array

from .._guards import ALL, finish
from ..chips.common.frame import FULL
from ..ports import RUNTIME, heap_is_below

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any, Protocol

    from ..chips.common.channels import Channels
    from ..chips.common.frame import Frame
    from .options import Geometry
    from .packers import Picture, Words
    from .power import Meter
    from .turning import Turner

    class PixelMap(Protocol):
        is_mono: bool
        is_live: bool
        """It reads the picture and its tables whenever the frame is sent."""

        @property
        def turn(self) -> Callable[[Geometry], None] | None:
            """Makes it take the user's picture in place of the upright one, if it can do that."""

        def load(self, curve: Words, scales: Words, shift: int, lanes: Sequence[int]) -> None:
            """As packer.Packer.load()."""

        def hand_over(self, picture: Picture, frame: Frame) -> None:
            """Make an upright picture the frame's."""

        def find(self, channel: int) -> tuple[int, int]:
            """Its upright pixel or -1, and which of that pixel's channels it is: 3 if mono."""


# That a copy must leave for the program and for code still to load, which CircuitPython compiles.
_SPARE_BYTES = 60_000 if RUNTIME == "circuitpython" else 32_000


def _curve_of(rgb: bool, gamma: float, max_value: int) -> "Words":
    """A table of grey values."""
    curve, parts = array("H"), {}
    for size in (256, 256, 256) if rgb else (32, 64, 32):
        if size not in parts:
            levels = ((level / (size - 1)) ** gamma for level in range(size))
            parts[size] = array("H", (int(max_value * level + 0.5) for level in levels))
        curve.extend(parts[size])
    return curve


class Feed:
    level = FULL
    """The brightness that the limit left to the last picture, in 1024ths."""

    _offered: "Picture | None" = None
    _meter: "Meter | None" = None
    _gamma = 0.0
    _turner: "Turner | None" = None
    _loaded_level = _brightness = FULL
    _geometry: "Geometry | None" = None

    def __init__(
        self, driver: "Channels", pixel_map: "PixelMap", pixels: int, room: "list[bytearray]"
    ) -> None:
        """Of the pictures in `room`, the first is the panel's, and any second is taken out."""
        self._driver, self._map, self._pixels = driver, pixel_map, pixels
        self._scales = array("H", (FULL, FULL, FULL))
        self._is_grey = driver.max_value > 1
        # recover() needs the picture that was shown, not what has been drawn since.
        still_needed = 2 * pixels * (2 - len(room)) + _SPARE_BYTES
        self._keeps_copy = pixel_map.is_live and not heap_is_below(still_needed)
        copy = room.pop() if len(room) > 1 else None
        self._copies: list[Any] = [
            (copy or bytearray(2 * pixels)) if self._keeps_copy else None,
            None,
        ]
        # A picture is turned on its way into the copy. Without room for one, the map is turned.
        self._turn_map = None if self._keeps_copy else pixel_map.turn

    def meter(self) -> "Meter":
        """Raises without rext."""
        if not self._meter:
            from .power import Meter

            self._meter = Meter(self._driver, self._map)
        return self._meter

    def configure(self, options: "dict[str, Any]", geometry: "Geometry") -> None:
        """For the next picture."""
        self._limit = self.meter().limit(options["limit_ma"]) if options["limit_ma"] else 0
        if options["gamma"] != self._gamma:
            self._gamma, self._curves = options["gamma"], {False: self._curve(options, False)}
        if geometry is not self._geometry:
            turner = None
            if self._turn_map:
                self._turn_map(geometry)
            elif geometry.is_turned:
                from .turning import Turner, upright_copy

                self._copies[False] = self._copies[False] or upright_copy(geometry)
                turner = Turner(geometry)
            self._geometry, self._turner = geometry, turner
        self._lanes = tuple([options["colours"].upper().index(each) for each in "RGB"])
        self._balance = tuple([round(FULL * each) for each in options["white_balance"]])
        self._options, self._brightness = options, round(FULL * options["brightness"])
        self._mix = self._balance, self._lanes
        self._loaded: Words | None = None

    def _curve(self, options: "dict[str, Any]", is_rgb: bool) -> "Words":
        # An on/off LED lights from half way up, whatever the gamma.
        return _curve_of(is_rgb, options["gamma"] if self._is_grey else 1, self._driver.max_value)

    def offer(self, picture: "Picture") -> None:
        """Of 2 or 3 bytes a pixel."""
        is_rgb = len(picture) > 2 * self._pixels
        if is_rgb not in self._curves:
            self._curves[is_rgb] = self._curve(self._options, is_rgb)
        if self._keeps_copy and not self._copies[is_rgb]:
            self._keeps_copy = not heap_is_below(len(picture) + _SPARE_BYTES)
        if not self._copies[is_rgb] and (self._keeps_copy or self._turner):
            copy = bytearray(len(picture))
            self._copies = [memoryview(copy)[: 2 * self._pixels], copy if is_rgb else None]
        self._offered = picture
        self._driver._offer(self)

    def prepare(self, frame: "Frame") -> None:
        if self._offered:
            self._frame = frame
            finish(Feed._prepare, self)

    def _prepare(self) -> None:
        if self._offered:
            is_rgb = len(self._offered) > 2 * self._pixels
            picture, curve = self._upright(self._offered, is_rgb), self._curves[is_rgb]
            self.level = self._allowed(picture, curve)
            if self._loaded is not curve or self.level != self._loaded_level:
                self._load(curve)
            self._map.hand_over(picture, self._frame)
            self._offered = None

    def _upright(self, picture: "Picture", is_rgb: bool) -> "Picture":
        copy: bytearray = self._copies[is_rgb]
        if self._turner:
            self._turner.make_upright(copy, picture, is_rgb)
        elif self._keeps_copy:
            copy[ALL] = picture
        else:
            return picture
        return copy

    def _allowed(self, picture: "Picture", curve: "Words") -> int:
        if not (self._limit and self._meter):
            return self._brightness
        load = self._meter.load(curve, self._mix, picture)
        return self._meter.allow(self._limit, load, self._brightness, self.level)

    def _load(self, curve: "Words") -> None:
        level = self._driver._dim(self.level)
        for colour in range(3 if self._is_grey else 0):  # on/off chips are dimmed through OE
            self._scales[colour] = self._balance[colour] * level >> 10
        if self._meter and self.level < self._brightness:
            self._meter.check(level)
        self._loaded = None
        self._map.load(curve, self._scales, self._frame.shift, self._lanes)
        self._loaded, self._loaded_level = curve, self.level

    def milliamps(self, picture: "Picture") -> float:
        """What an RGB565 picture would draw with no limit."""
        meter = self.meter()
        load = meter.load(self._curves[False], self._mix, picture)
        return meter.milliamps(load) * self._brightness / FULL

    def find(self, channel: int) -> "tuple[int, int]":
        """Its upright pixel or -1, and its colour."""
        pixel, place = self._map.find(channel)
        return pixel, (self._lanes + (3,)).index(place)
