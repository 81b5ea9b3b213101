"""A frame buffer on top of a chip driver."""

from .._guards import number, whole
from .tone import FULL, Tone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .canvas import RGB565, FrameBuffer
    from .geometry import Geometry
else:
    from ..ports import RUNTIME

    if RUNTIME == "micropython":
        from framebuf import RGB565, FrameBuffer
    else:
        from .canvas import RGB565, FrameBuffer

LOW_GAIN = 0.24
_NAMES = ("red", "green", "blue", "mono")
_BUFFERS = (bytearray, bytes, memoryview)


class _Palette(FrameBuffer):
    """Two colours for blitting one-bit glyphs, which font libraries look for on a display."""

    def __init__(self) -> None:
        super().__init__(bytearray(4), 2, 1, RGB565)

    def bg(self, colour: int) -> None:
        self.pixel(0, 0, colour)

    def fg(self, colour: int) -> None:
        self.pixel(1, 0, colour)


class Panel(FrameBuffer):
    """An RGB565 frame buffer. Drawing sends nothing until show()."""

    mode = RGB565
    _share = _next_share = FULL

    # Set by options.py, with the properties' first values.
    _gamma: float
    _lanes: "tuple[int, ...]"  # where red, green and blue are among a pixel's three channels
    _brightness: float
    _balance: "tuple[float, ...]"
    _limit_ma: "float | None"

    def __init__(
        self,
        driver: "Any",
        width: int,
        height: int,
        locate: "Any",
        *,
        gain: "float | None" = None,
        **options: "Any",
    ) -> None:
        """locate(x, y) gives a pixel's channel, its (red, green, blue) channels, or None.

        A driver that is still at its power-on gain is turned down to 0.24, unless `gain` is given.
        The options are gamma, brightness, white_balance, limit_ma, colours, rotation, mirror, tiles
        and serpentine; with tiles, `width`, `height` and `locate` describe the nearest one.
        """
        from ..ports.setup import shed, tidy
        from .mapping import from_function
        from .options import read_options

        if not hasattr(driver, "max_value") or not callable(locate):
            raise TypeError("Panel takes a chip driver, a width, a height and locate(x, y)")
        geometry = read_options(self, width, height, **options)
        driver._check()
        pixel_map = from_function(driver, geometry, locate, self._lanes)
        tidy()
        self._attach(driver, geometry, pixel_map)
        try:
            if gain is None and hasattr(driver, "set_gain") and driver.gain in (257 / 256, 66 / 65):
                gain = LOW_GAIN
            if gain is not None:
                self.gain = gain
        except BaseException:
            driver._users = driver._users[:-1]  # or the driver would keep the buffers alive
            raise
        shed(True)

    def _attach(self, driver: "Any", geometry: "Geometry", pixel_map: "Any") -> None:
        self.driver = driver
        self.width, self.height = geometry.width, geometry.height
        self._pixels = self.width * self.height
        self.buffer: bytearray = getattr(self, "buffer", None) or bytearray(2 * self._pixels)
        super().__init__(self.buffer, self.width, self.height, RGB565)
        self.palette = _Palette()
        self._map = pixel_map
        self._tones: list[Any] = [Tone(False, self._gamma, driver.max_value), None]
        self._meter: Any = None
        self.limit_ma = self._limit_ma
        self._rescale(self._brightness, self._balance)
        driver._users += (self,)

    @staticmethod
    def rgb(red: int, green: int, blue: int) -> int:
        """The colour to draw with, from parts of 0 to 255."""
        if (red | green | blue) >> 8:
            for part in (red, green, blue):
                whole("a colour part", part, 0, 255)
        return (red & 0xF8) << 8 | (green & 0xFC) << 3 | blue >> 3

    def show(self) -> None:
        """Send the frame buffer and make it visible."""
        self._send(self._picture(), False)

    def _picture(self) -> bytearray:
        # The kernels read as many pixels as the map has, whatever they are handed.
        if len(self.buffer) != 2 * self._pixels:
            raise ValueError("`buffer` was resized or replaced: keep its length")
        return self.buffer

    def show_rgb(self, buffer: "Any") -> None:
        """Show a frame of 3 bytes a pixel, or a Pillow image. The frame buffer stays as it is."""
        if hasattr(buffer, "convert"):
            if buffer.size != (self.width, self.height):
                raise ValueError(
                    "the image is %d x %d: resize it to %d x %d"
                    % (buffer.size + (self.width, self.height))
                )
            buffer = buffer.convert("RGB").tobytes()
        elif type(buffer) not in _BUFFERS:
            try:
                buffer = bytes(memoryview(buffer))
            except TypeError:
                raise TypeError("show_rgb takes bytes, a bytearray or an image")
        if len(buffer) != 3 * self._pixels:
            raise ValueError(
                "a frame is %d bytes, 3 for each pixel, not %d" % (3 * self._pixels, len(buffer))
            )
        self._send(buffer, True)

    def _tone(self, rgb: bool) -> Tone:
        if not self._tones[rgb]:
            self._tones[rgb] = Tone(rgb, self._gamma, self.driver.max_value)
        tone: Tone = self._tones[rgb]
        return tone

    def _send(self, source: "Any", rgb: bool) -> None:
        self.driver._check()
        self._source, self._is_rgb = source, rgb
        self.driver._turns.run(Panel._pack, self)
        self._finish_frame()

    def _pack(self) -> None:
        driver, source, rgb = self.driver, self._source, self._is_rgb
        driver._check()
        tone, share = self._tone(rgb), FULL
        if self._limit:
            load = self._meter.load(tone, self._scales, source, rgb)
            share = self._meter.share(self._limit, load, tone.share)
        if driver.max_value == 1:
            self._map.load(tone.curve)
            self._map.pack(source, rgb)
            tone.share = self._next_share = share
            return
        if tone.scales is not self._scales or tone.share != share:
            tone.scales = None  # until the tables are whole again
            tone.apply(self._scales, share, self._map.shift(driver))
            self._map.load(tone.words)
            tone.scales, tone.share = self._scales, share
        self._map.pack(source, rgb)

    def _finish_frame(self) -> None:
        """On/off chips have no greys, so OE does the dimming: down before a frame, up after it."""
        share = self._next_share
        if share < self._share:
            self._dim(self._scales, share)
        self.driver.show()
        if share > self._share:
            self._dim(self._scales, share)

    def _dim(self, scales: "tuple[int, ...]", share: int) -> None:
        levels = [scale * share / FULL / FULL for scale in scales]
        self.driver.brightness = levels[0] if min(levels) == max(levels) else levels
        self._share = share

    def _rescale(self, brightness: float, balance: "tuple[float, ...]") -> None:
        self.driver._check()
        scales = tuple(round(FULL * brightness * each) for each in balance)
        if self.driver.max_value == 1:
            self._dim(scales, self._share)
        self._brightness, self._balance, self._scales = brightness, balance, scales

    @property
    def brightness(self) -> float:
        """0.0 to 1.0, from the next show(). To dim without losing greys, lower `gain`."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._rescale(number("brightness", value, 0, 1), self._balance)

    @property
    def white_balance(self) -> "tuple[float, ...]":
        """A factor of 0.0 to 1.0 for each of red, green and blue, from the next show()."""
        return self._balance

    @white_balance.setter
    def white_balance(self, value: "Any") -> None:
        self._rescale(self._brightness, _balance(value))

    @property
    def gain(self) -> "Any":
        """The chips' current gain. It acts at once; `limit_ma` follows at the next show()."""
        return getattr(self.driver, "driver", self.driver).gain

    @gain.setter
    def gain(self, value: "Any") -> None:
        chips = getattr(self.driver, "driver", self.driver)
        if not hasattr(chips, "set_gain"):
            raise ValueError("%s has no gain: use brightness" % type(chips).__name__)
        chips.gain = value

    def _get_meter(self) -> "Any":
        self.driver._check()
        if not self._meter:
            from .power import Meter

            self._meter = Meter(self.driver, self._map, self._pixels)
        return self._meter

    @property
    def limit_ma(self) -> "float | None":
        """show() dims any frame that would draw more than this. None is no limit."""
        return self._limit_ma

    @limit_ma.setter
    def limit_ma(self, value: "float | None") -> None:
        value = _limit(value)
        self._limit = self._get_meter().limit(value) if value else 0
        self._limit_ma = value

    def estimate_ma(self) -> float:
        """The mean LED current of the frame buffer's picture, before `limit_ma`. Needs rext."""
        meter = self._get_meter()
        return float(
            meter.milliamps(meter.load(self._tone(False), self._scales, self._picture(), False))
        )

    def broken_leds(self) -> "list[tuple[int, int, str]]":
        """Sorted (x, y, colour) of the open LEDs on the lanes whose SDO is wired."""
        if not hasattr(self.driver, "open_channels"):
            raise ValueError("these chips cannot test their LEDs")
        return self._places(self.driver.open_channels())

    def _places(self, channels: "list[int]") -> "list[tuple[int, int, str]]":
        found = [self._map.find(channel) for channel in channels]
        return sorted(
            (pixel % self.width, pixel // self.width, _NAMES[colour])
            for pixel, colour in found
            if pixel >= 0
        )

    def test_pattern(self) -> None:
        """Draw and show a picture that reveals swapped colours, address lines or line counts."""
        from .pattern import draw

        draw(self)
        self.show()

    def refresh(self, passes: int = 1) -> None:
        """Run the rows that many times where the CPU paces them; otherwise return at once."""
        self.driver._check()
        if hasattr(self.driver, "refresh"):
            self.driver.refresh(passes)

    def recover(self, every: "int | None" = None) -> None:
        """Restore the chips' registers and the last frame, now and at `every` frames if given."""
        self.driver.recover(every)

    def deinit(self) -> None:
        """Turn the LEDs off and release the pins, clocks and tables. Safe to repeat."""
        self.driver.deinit()

    def _close(self) -> None:
        """A replaced panel may stay in a variable, and must leave the heap to its successor."""
        self._map = self._meter = None
        self._tones = []

    def __enter__(self) -> "Any":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()


def _balance(value: "Any") -> "tuple[float, ...]":
    if not isinstance(value, (tuple, list)) or len(value) != 3:
        raise ValueError("white_balance must be three factors, such as (1, 0.8, 0.9)")
    return tuple(number("white_balance", each, 0, 1) for each in value)


def _limit(value: "float | None") -> "float | None":
    return None if value is None else number("limit_ma", value, 1, 1_000_000)
