"""A chain's channels as a strip of pixels, with the interface of `neopixel` and PixelBuf."""

from array import array

from ..._guards import ANY_LARGE, fixed, number, whole
from .channels import Channels, position

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from typing_extensions import Self

    Colour = float | Sequence[float]

_EVEN_GAMMA = 2.2


def _places(order: "str | Sequence[int] | None", bpp: int) -> "tuple[int, ...]":
    """Which of a pixel's channels red, green, blue and any white are."""
    if order is None:
        if whole("bpp", bpp, 1, 4) == 2:
            raise ValueError("bpp must be 1 for one colour, 3 for RGB or 4 for RGBW, not 2")
        return tuple(range(bpp))
    places = (
        [order.upper().find(each) for each in "RGBW"[: len(order)]]
        if isinstance(order, str)
        else order
    )
    if len(order) not in (3, 4) or sorted(places) != list(range(len(order))):
        raise ValueError('pixel_order must be an order of "RGB" or "RGBW", not %r' % (order,))
    return tuple(places)


class Strip:
    """Pixel k is `bpp` channels from k x bpp on. A colour is 0xRRGGBB, or parts of 0 to 255.

    With bpp=1 it is one level of 0 to 255, whose fractions reach every grey of the chip.
    """

    n: int = fixed("n")
    bpp: int = fixed("bpp")
    pixel_order: str = fixed("pixel_order")
    byteorder: str = fixed("pixel_order")

    _MADE_BY = "the constructor"
    _arguments: "dict[str, Any]" = {}
    _LOWEST_LIT = 128  # on on/off chips

    def __init__(
        self,
        driver: Channels,
        n: "int | None" = None,
        bpp: int = 3,
        *,
        brightness: "float | None" = None,
        auto_write: bool = True,
        pixel_order: "str | Sequence[int] | None" = None,
        gamma: "float | None" = None,
    ) -> None:
        """`n` defaults to as many pixels as fit. With `auto_write`, every change is shown.

        `gamma` defaults to 1, as on NeoPixels; and with bpp=1 to 2.2, so that a fade looks even.
        """
        if not isinstance(driver, Channels):
            raise TypeError("Strip takes a chip driver in place of a pin, not %r" % (driver,))
        self._places = places = _places(pixel_order, bpp)
        self._bpp, room = len(places), len(driver) // len(places)
        self._count = room if n is None else whole("n", n, 1, ANY_LARGE)
        if self._count > room:
            raise ValueError("the chain has channels for %d pixels, not %d" % (room, self._count))
        is_one_colour = self._bpp == 1
        names = "W" if is_one_colour else "RGBW"
        order = "".join([names[places.index(at)] for at in range(len(places))])
        self._arguments = {"n": self._count, "bpp": self._bpp, "pixel_order": order}
        self.driver = driver
        self._parts: Any = [0] * self._count if is_one_colour else bytearray(self._bpp * self.n)
        self._next: list[Any] = [0] * 4  # the colour being written
        if gamma is None:
            gamma = _EVEN_GAMMA if is_one_colour else 1.0
        self._tabulate(number("gamma", gamma, 0.1, 10), 1.0)
        self.auto_write = False
        if brightness is not None:
            self.brightness = brightness
        self.auto_write = auto_write

    def __repr__(self) -> str:
        return "<Strip of %d %s pixels on %r>" % (self.n, self.pixel_order, self.driver)

    def __len__(self) -> int:
        self.driver._check()
        return self._count

    def __getitem__(self, index: "Any") -> "Any":
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return self._colour_at(self._bpp * position(index, len(self), "pixel"))

    def _colour_at(self, first: int) -> "Any":
        parts = self._parts[first : first + self._bpp]
        return parts[0] if self._bpp == 1 else tuple(parts)

    def __setitem__(self, index: "int | slice", colour: "Colour | Sequence[Colour]") -> None:
        if isinstance(index, slice):
            self._set_slice(range(len(self))[index], colour)
        else:
            self._parse(colour)
            self._put(position(index, len(self), "pixel"))
        if self.auto_write:
            self.show()

    def _set_slice(self, span: range, colours: "Any") -> None:
        if len(colours) != len(span):
            raise ValueError("the slice has %d pixels but got %d" % (len(span), len(colours)))
        for colour in colours:  # a refused write leaves every pixel as it was
            self._parse(colour)
        for at, colour in zip(span, colours):
            self._parse(colour)
            self._put(at)

    def fill(self, colour: "Colour") -> None:
        self._parse(colour)
        for at in range(len(self)):
            self._put(at)
        if self.auto_write:
            self.show()

    def _parse(self, colour: "Any") -> None:
        parts = self._next
        if self._bpp == 1:
            check: Any = number if isinstance(colour, float) else whole
            parts[0] = check("with bpp=1, a level", colour, 0, 255)
            return
        if isinstance(colour, int):
            whole("a colour", colour, 0, 0xFFFFFF)
            for at in range(3):
                parts[at] = colour >> 16 - 8 * at & 255
            count = 3
        else:
            try:
                count = len(colour)
            except TypeError:
                raise TypeError("a colour is 0xRRGGBB or (red, green, blue), not %r" % (colour,))
            if count != 3 and count != self._bpp:
                raise ValueError("a colour has %d parts here, not %d" % (self._bpp, count))
            for at in range(count):
                part = colour[at]  # Adafruit's animations give floats
                parts[at] = whole(
                    "a colour part", int(part) if type(part) is float else part, 0, 255
                )
        if count == 3:
            # As in PixelBuf, a grey goes to the white LED if there is one.
            is_white = self._bpp == 4 and parts[0] == parts[1] == parts[2]
            parts[3] = parts[0] * is_white
            for at in range(3 * is_white):
                parts[at] = 0

    def _put(self, pixel: int) -> None:
        first = self._bpp * pixel
        for at in range(self._bpp):
            self._parts[first + at] = part = self._next[at]
            value = self._table[part] if type(part) is int else self._value_of(part)
            self.driver[first + self._places[at]] = value

    def _value_of(self, part: float) -> int:
        top = self.driver.max_value
        if top == 1:
            return int(part >= self._LOWEST_LIT)
        light = (part / 255) ** self._gamma * self._brightness
        # A dimmer's lowest setting is not off.
        return int(top * light + 0.5) or int(self._bpp == 1 and light > 0)

    def _tabulate(self, gamma: float, brightness: float) -> None:
        self._gamma, self._brightness = gamma, brightness
        self._table = array("H", [self._value_of(part) for part in range(256)])

    def _change(self, gamma: float, brightness: float) -> None:
        if self.driver.max_value > 1:
            self._tabulate(gamma, brightness)
            for at in range(len(self._parts)):
                place, part = at % self._bpp, self._parts[at]
                value = self._table[part] if type(part) is int else self._value_of(part)
                self.driver[at - place + self._places[place]] = value
        if self.auto_write:
            self.show()

    @property
    def brightness(self) -> "Any":
        """0.0 to 1.0. On on/off chips it is the driver's, which dims through OE."""
        return self._brightness if self.driver.max_value > 1 else self.driver.brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        if self.driver.max_value == 1:
            self.driver.brightness = value
        self._change(self._gamma, number("brightness", value, 0, 1))

    @property
    def gamma(self) -> float:
        """1 is linear, as NeoPixels are."""
        return self._gamma

    @gamma.setter
    def gamma(self, value: float) -> None:
        self._gamma = number("gamma", value, 0.1, 10)
        self._change(value, self._brightness)

    def show(self) -> None:
        self.driver.show()

    write = show

    def deinit(self) -> None:
        self.driver.deinit()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()


class OnOffPixels(Strip):
    """The `pixels` of an on/off driver: any part but 0 lights its LED, which then reads as 1."""

    _LOWEST_LIT = 1

    def _colour_at(self, first: int) -> "tuple[int, ...]":
        return tuple(self.driver[first : first + 3])
