"""Where each channel of a chain is in the picture."""

from itertools import product

from ... import panels
from ...panels.options import Geometry
from ...panels.turning import place
from ...sim import Chain, Panel
from ...sim.panels import PANELS
from .picture import Picture

_NO_LED = -1
_COLOURS = {"red": 0, "green": 1, "blue": 2, "mono": 0}


class View:
    def __init__(self, chain: Chain, width: int, height: int) -> None:
        self.chain, self.width, self.height = chain, width, height
        self.channels = [[_NO_LED] * 3 for _ in range(width * height)]

    def picture(self, light: list[float] | None = None) -> Picture:
        light = [*(light or self.chain.light()), 0.0]  # _NO_LED reads the last
        pixels = [(light[r], light[g], light[b]) for r, g, b in self.channels]
        return Picture([pixels[at : at + self.width] for at in range(0, len(pixels), self.width)])

    def channel(self, x: int, y: int, colour: str) -> int:
        if 0 <= x < self.width and 0 <= y < self.height and colour in _COLOURS:
            channel = self.channels[y * self.width + x][_COLOURS[colour]]
            if channel != _NO_LED:
                return channel
        raise IndexError(f"no {colour} LED at ({x}, {y}) in {self.width} x {self.height} pixels")


def of_chain(chain: Chain) -> View:
    """A row for each line of each lane; or, for a plain chain, a row for each chip."""
    colours = chain._spec.colour_groups
    strings = chain.lanes * chain.lines
    pixels = strings * chain.chips * chain.width // colours
    height = strings if strings > 1 else chain.chips
    view = View(chain, pixels // height, height)
    for pixel, colour in product(range(pixels), range(colours)):
        view.channels[pixel][colour] = colours * pixel + colour
    return view


def of_model(model: Panel) -> View:
    """A simulated panel, upright."""
    view = View(model.chain, model.width, model.height)
    for y, x in product(range(model.height), range(model.width)):
        view.channels[y * model.width + x] = [model.channel(x, y, colour) for colour in range(3)]
    return view


def of_panel(chain: Chain, display: panels.Panel, geometry: Geometry) -> View:
    """The panel as it hangs, if it hangs as its options say."""
    view = View(chain, display.width, display.height)
    names = [each.__name__ for each in type(display).__mro__ if each.__name__ in PANELS]
    if names:
        # The simulator's own map, so that a mistake in the driver's shows.
        model = Panel(names[0], PANELS[names[0]], chain)
        for tile, y, x in product(range(model.tiles), range(model.height), range(model.width)):
            across, down = place(geometry, geometry.origins[tile] + y * geometry.pitch + x)
            channels = [model.channel(x, y, colour, tile) for colour in range(3)]
            view.channels[down * view.width + across] = channels
    else:
        for channel in range(len(display.driver)):
            for x, y, colour in display._places([channel]):
                view.channels[y * view.width + x][_COLOURS[colour]] = channel
    return view
