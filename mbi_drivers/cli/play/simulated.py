"""Ends at a simulated panel, by way of the same encoder and decoder as a board."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from PIL import Image

from ...panels import Panel
from ...panels.clips import FRAME_HEADER_BYTES, Decoder
from ..common import CliError
from ..common.bundled import board_file
from ..common.terminal import Screen
from ..runner import run_source
from .board import BYTES_A_SECOND
from .encoding import Encoder
from .pacing import Pacer

DEFAULT_BOARD = "pico_hacklab88"
_SCRIPT = f"import wiring, {__name__} as host\nhost.player.get()(getattr(wiring, 'display', None))"

player: ContextVar[Callable[[Any], None]] = ContextVar("player")


def simulate(pacer: Pacer, board: str, lossless: bool) -> None:
    path = board_file(board)

    def play(display: Any) -> None:
        if not isinstance(display, Panel):
            raise CliError(f"{board} must make a panel called `display`")
        encoder = Encoder((display.width, display.height), lossless)
        decoder = Decoder(display, encoder.largest)

        def show(picture: Image.Image, seconds: float) -> None:
            frame = encoder.frame(picture, 0, round(BYTES_A_SECOND * seconds))
            decoder.header[:], data = frame[:FRAME_HEADER_BYTES], frame[FRAME_HEADER_BYTES:]
            decoder.data[: len(data)] = data
            decoder.show()

        pacer.play((display.width, display.height), show)

    player.set(play)
    with Screen() as screen:
        try:
            run_source(
                _SCRIPT, board=path, fast=True, on_frame=lambda frame: screen.draw(frame.picture)
            )
        except (CliError, BrokenPipeError):
            raise
        except Exception as error:  # a board file may raise anything
            raise CliError(f"cannot simulate {board}: {type(error).__name__}: {error}")
