"""Lends a HUB75 panel's pins to CircuitPython's rgbmatrix, which scans from a timer's interrupt."""

from array import array

from rgbmatrix import RGBMatrix

from ..._guards import ALL, const
from ...scan.engine import Engine, Layout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..pin import Pin

_FULL_DUTY = const(65535)
_BLACK = array("H", bytes(64))


class Matrix(Engine):
    """To a driver it is an engine, which pauses for commands. But its planes are out of reach.

    It lights `frame`: RGB565, with a row for each line of each half, and a column for each clock.
    An RGBMatrix keeps its pins for life, so every pause ends one, and resume() makes another.
    """

    USUAL_BITS = MOST_BITS = 6
    YIELDS_TO_CPU = True

    layout = Layout(16, 0, 0, 0)  # no planes
    frame: "Any" = None
    """Black until it is given. The matrix comes first, or Python's heap might take its memory."""
    lanes: "Sequence[int]" = (0, 1, 2)
    """Those of red, green and blue. Green has a bit more, so the pins are swapped, not the bits."""
    dimmed: "Callable[[int], Any]"
    """The frame at a duty below full. The driver, which alone sets one, supplies this."""

    _duty = _FULL_DUTY
    _matrix: "Any" = None
    _lit_lanes: object = None  # once the matrix is complete
    _is_wanted = _has_pins = False

    def open(self) -> None:
        """The CPU sends the few commands: restarting PIO in every pause would exhaust the stack."""
        self.columns.bus._give_up_pio()

    def set_brightness(self, duties: "list[int]") -> None:
        self._duty = duties[0]
        self.flip()

    def flip(self) -> None:
        """The firmware converts the frame into a second buffer, and swaps between two passes."""
        if self._is_wanted:
            frame = self.frame if self._duty == _FULL_DUTY else self.dimmed(self._duty)
            # displayio.release_displays() takes a matrix's type away.
            if type(self._matrix) is not RGBMatrix or self.lanes != self._lit_lanes:
                self._start(frame)
            self._load(frame)
            self._matrix.refresh()

    def resume(self) -> None:
        if not (self.is_held or self._lit_lanes):
            self._is_wanted = True
            self.flip()

    def pause(self) -> None:
        self._is_wanted = False
        if self._has_pins:
            self._end()
            self.columns.oe[0].output(1)
            for pin in self.columns.wires.outputs + self.rows.pins:
                pin.output(0)
            self._has_pins = False

    def close(self) -> None:
        Engine.close(self)
        self.frame = None

    def _load(self, frame: "Any") -> None:
        pixels = memoryview(self._matrix)
        if frame is None:
            for at in range(0, len(pixels), len(_BLACK)):
                pixels[at : at + len(_BLACK)] = _BLACK
        else:
            pixels[ALL] = frame

    def _end(self) -> None:
        """The firmware latches zeros before it lets OE float."""
        self._lit_lanes = None
        if type(self._matrix) is RGBMatrix:
            self._matrix.deinit()
        self._matrix = None  # the next, whoever makes it, is the same object

    def _start(self, frame: "Any") -> None:
        columns, address = self.columns, self.rows.pins[: len(bin(self.rows.lines)) - 3]
        self._has_pins = True
        self._end()
        columns.oe[0].output(1)
        for pin in columns.wires.outputs + address:
            pin.release()
        # A new matrix lights its buffer before Python can clear it, and refuses `framebuffer=`.
        # So one as large, with an address pin for its OE, leaves the picture in that memory.
        self._make(2 * columns.clocks, 1, address[1:], address[0])
        self._load(frame)
        self._end()
        columns.oe[0].release()
        self._make(columns.clocks, self.bits, address, columns.oe[0])
        self._lit_lanes = self.lanes

    def _make(self, width: int, bits: int, address: "list[Pin]", oe: "Pin") -> None:
        wires = self.columns.wires
        try:
            self._matrix = RGBMatrix(
                width=width,
                bit_depth=bits,
                rgb_pins=[wires.sdi[half + lane].raw for half in (0, 3) for lane in self.lanes],
                addr_pins=[pin.raw for pin in address],
                clock_pin=wires.clk.raw,
                latch_pin=wires.le.raw,
                output_enable_pin=oe.raw,
                doublebuffer=bits > 1,
            )
        except (MemoryError, RuntimeError, ValueError) as error:
            # Unless it has cleaned up or found no place, it keeps the board's one place for a
            # display. No other display is there, then, and nothing else frees that place.
            if "RGBMatrix" not in str(error) and "release_displays" not in str(error):
                __import__("displayio").release_displays()
            self.columns.oe[0].output(1)
            if type(error) is not MemoryError:
                raise OSError("rgbmatrix says: %s" % error)
            if bits > 1:
                raise  # fewer may fit
            raise OSError(
                "Python's heap has left rgbmatrix no memory: make the panel before large imports"
            )
