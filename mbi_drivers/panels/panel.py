"""A frame buffer on top of a chip driver."""

from .._guards import ANY_LARGE, const, fixed, get_early, set_early, whole
from ..graphics import RGB565, RGB888
from ..graphics.surface import Surface
from ..ports import heap_is_below
from .feed import Feed
from .options import CORNERS, Geometry, checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, Generic

    from typing_extensions import Self, TypeVar, Unpack

    from ..chips.common.channels import Channels
    from ..chips.common.darkness import Darkness
    from ..chips.common.driver import Driver
    from .options import Locate, Options
    from .outputs import Output

    _Driver = TypeVar("_Driver", bound=Channels, default=Any)

    class _Base(Surface, Generic[_Driver]): ...

else:
    _Base, _Driver = (Surface,), 0  # type checkers learn the driver's class; boards need not

LOW_GAIN = 0.24
_ROOMY_PICTURES = const(4)  # a heap with room for fewer may have no gap that takes one
_BUFFERS = (bytearray, bytes, memoryview)


def _option(name: str) -> "Any":
    return property(lambda panel: panel._setting(name), lambda panel, to: panel._change(name, to))


class Panel(_Base[_Driver]):
    """An RGB565 frame buffer. Drawing sends nothing until show(), and options act from then."""

    brightness: float = _option("brightness")
    """0.0 to 1.0. To dim without losing greys, lower `gain`."""
    white_balance: "Sequence[float]" = _option("white_balance")
    limit_ma: "float | None" = _option("limit_ma")
    """show() dims any frame that would draw more than this. None is no limit."""
    gamma: float = _option("gamma")
    colours: str = _option("colours")
    rotation: int = _option("rotation")
    mirror: bool = _option("mirror")
    serpentine: bool = _option("serpentine")
    tiles: "tuple[int, int]" = fixed("tiles")

    _MADE_BY = "the constructor"
    _arguments: "dict[str, Any]" = {}
    _early_values: "dict[object, Any]" = {}
    _geometry: Geometry
    _feed: "Feed | None" = None  # until it is shut down
    _keeps_picture = False  # when it is closed, however full the heap is

    def __init__(
        self,
        driver: "_Driver",
        width: int,
        height: int,
        locate: "Locate",
        *,
        gain: "float | None" = None,
        **options: "Unpack[Options]",
    ) -> None:
        """locate(x, y) gives a pixel's channel, its (red, green, blue) channels, or None.

        A driver that is still at its power-on gain is turned down to 0.24, unless `gain` is given.
        With `tiles`, `width`, `height` and `locate` describe the nearest one.
        """
        from ..chips.common.channels import Channels
        from .outputs.locating import from_function

        if not isinstance(driver, Channels) or not callable(locate):
            raise TypeError("Panel takes a chip driver, a width, a height and locate(x, y)")
        arguments = checked(options)
        geometry = Geometry(width, height, arguments)
        driver._check()
        self._open(from_function(driver, geometry, locate), geometry, arguments)
        if gain is None:
            self._chips()._turn_down(LOW_GAIN)
        else:
            self.gain = gain
        driver._attach(self)

    def _open(
        self,
        output: "Output",
        geometry: Geometry,
        arguments: "dict[str, Any]",
        room: "list[bytearray] | None" = None,
    ) -> None:
        """`room` has pictures that were made early. Freed, their gaps might be taken at once."""
        room = room or []
        self._output, self._feed = output, Feed(output, geometry.pixels, room)
        super().__init__(geometry.size[0], geometry.size[1], room[0] if room else None)
        self._apply(arguments, geometry)

    def __repr__(self) -> str:
        size = type(self).__name__, self.width, self.height
        return "<%s, %d x %d on %r>" % (size + (self._output.device,))

    @property
    def driver(self) -> "_Driver":
        """The chip driver underneath. A HUB75 panel may load it only now."""
        return self._output.driver() if self._arguments else get_early(self, "driver")  # type: ignore[no-any-return]

    @driver.setter
    def driver(self, value: "_Driver") -> None:
        if self._arguments and value is not self.driver:
            raise AttributeError("driver cannot be changed: make a new panel")
        set_early(self, "driver", value)

    def _chips(self) -> "Driver":
        return self.driver._chain  # type: ignore[no-any-return]

    def _open_feed(self) -> Feed:
        if not self._feed:
            raise RuntimeError("this driver was shut down or replaced: create a new one")
        return self._feed

    def _setting(self, name: str) -> object:
        return self._arguments[name] if self._arguments else get_early(self, name)

    def _change(self, name: str, value: object) -> None:
        if not self._arguments:
            set_early(self, name, value)
            return
        arguments, geometry = checked({name: value}, self._arguments), self._geometry
        if name in ("rotation", "mirror", "serpentine"):
            geometry = Geometry(geometry.tile_width, geometry.tile_height, arguments)
        self._apply(arguments, geometry)

    def _apply(self, arguments: "dict[str, Any]", geometry: Geometry) -> None:
        """What can be refused comes first."""
        feed = self._open_feed()
        if arguments["limit_ma"]:
            feed.meter().limit(arguments["limit_ma"])
        self._output.configure(arguments)
        if self._arguments and geometry.size != self._geometry.size:
            self._swap_sides()
        feed.configure(arguments, geometry)
        self._arguments, self._geometry = arguments, geometry

    def show(self) -> None:
        """Send the frame buffer and make it visible."""
        (self._feed or self._open_feed()).show(self._picture(), RGB565)

    def _picture(self) -> bytearray:
        # The kernels read as many pixels as the map has, whatever they are handed.
        if len(self.buffer) != 2 * self._geometry.pixels:
            raise ValueError("`buffer` was resized or replaced: keep its length")
        return self.buffer

    def show_rgb(self, buffer: "Any") -> None:
        """Show a frame of 3 bytes a pixel, a Pillow image or an RGB565 Bitmap.

        The frame buffer stays as it is."""
        if type(buffer) not in _BUFFERS:
            if type(buffer).__name__ == "Bitmap":
                from ..graphics.bitmaps import as_picture

                return self._open_feed().show(as_picture(self, buffer), RGB565)
            from ..graphics.images import as_bytes

            buffer = as_bytes(buffer, (self.width, self.height))
        if len(buffer) != 3 * self._geometry.pixels:
            raise ValueError(
                "a frame is %d bytes, 3 for each pixel, not %d"
                % (3 * self._geometry.pixels, len(buffer))
            )
        self._open_feed().show(buffer, RGB888)

    @property
    def gain(self) -> "Any":
        """The chips' current gain. It acts at once; `limit_ma` follows at the next show()."""
        return self._chips().gain

    @gain.setter
    def gain(self, value: "Any") -> None:
        try:
            self._chips().gain = value
        except AttributeError as error:
            raise ValueError(str(error))

    @property
    def current_ma(self) -> "Any":
        """The current of a lit LED, which is set through the gain. Needs rext."""
        return self._chips().current_ma if self._arguments else get_early(self, "current_ma")

    @current_ma.setter
    def current_ma(self, value: "Any") -> None:
        if self._arguments:
            self._chips().current_ma = value
        else:
            set_early(self, "current_ma", value)

    def estimate_ma(self) -> float:
        """The mean LED current of the frame buffer's picture, before `limit_ma`. Needs rext."""
        return self._open_feed().meter().milliamps(self._picture())

    def broken_leds(self) -> "list[tuple[int, int, str]]":
        """Sorted (x, y, colour) of the open LEDs on the lanes whose SDO is wired."""
        if "open_channels" not in self._chips()._tests():
            raise ValueError("these chips cannot test their LEDs")
        return self._places(self.driver.open_channels())  # type: ignore[attr-defined]

    def _places(self, channels: "list[int]") -> "list[tuple[int, int, str]]":
        from .turning import places

        lanes = self._open_feed().levels.lanes + (3,)  # the last is a mono LED's
        found = [self._output.locate(channel) for channel in channels]
        return places(self._geometry, [(pixel, lanes.index(place)) for pixel, place in found])

    def test_pattern(self) -> None:
        """Draw and show a picture that reveals swapped colours, address lines or line counts."""
        from ..graphics.pattern import draw

        draw(self)
        self.show()

    @property
    def background(self) -> "Any":
        """Set it to keep the picture lit from a timer. Always true where no CPU is needed.

        Programs also use this name for a colour of their own, which is kept for them.
        """
        own = self._early_values.get("background", True)
        if type(own) is not bool or not self._arguments:
            return own
        return not self._output.needs_refresh or self._output.device.background

    @background.setter
    def background(self, wanted: "Any") -> None:
        set_early(self, "background", wanted)
        if self._arguments and wanted in (False, True) and self._output.needs_refresh:
            self._output.device.background = wanted

    @property
    def start(self) -> "Any":
        """The corner of the nearest tile. A program's own value by this name is kept for it."""
        return get_early(self, "start") if "start" in self._early_values else self._setting("start")

    @start.setter
    def start(self, value: "Any") -> None:
        if value in CORNERS and value != self._arguments.get("start", value):
            raise AttributeError("start cannot be changed: pass it to the constructor")
        set_early(self, "start", value)

    def refresh(self, passes: int = 1) -> None:
        """Run the rows that many times where the CPU paces them; otherwise return at once."""
        self._open_feed()
        if whole("passes", passes, 0, ANY_LARGE) and self._output.needs_refresh:
            self._output.device.refresh(passes)

    async def refresh_task(self) -> None:
        """Keep the picture lit under asyncio, until deinit(). Ends at once where hardware scans."""
        self._open_feed()
        if self._output.needs_refresh:
            await self._output.device.refresh_task()

    def recover(self, every: "int | None" = None) -> None:
        """Restore the chips' registers and the last frame, now and at `every` frames if given."""
        (self._output.device if every is None else self.driver).recover(every)

    def dark(self) -> "Darkness":
        """`with panel.dark():` is for whatever stops the clocks. The picture returns afterwards."""
        return self.driver.dark()

    def deinit(self) -> None:
        """Turn the LEDs off and release the pins, clocks and tables. Safe to repeat."""
        self._keeps_picture = True
        self._output.device.deinit()

    def _close(self) -> None:
        """A replaced panel may stay in a variable, and must leave the heap to its successor."""
        if self._feed:
            self._output.turns.cancel(self._feed)
        self._feed = None
        self._output.close()
        if not self._keeps_picture and heap_is_below(_ROOMY_PICTURES * len(self.buffer)):
            super().__init__(1, 1)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()
