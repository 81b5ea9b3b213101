"""Where programs for earlier releases look for graphics/canvas.py."""

from ..graphics.canvas import *  # noqa: F403
