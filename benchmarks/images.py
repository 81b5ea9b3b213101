"""Drawing an image on a 64 x 32 HUB75 panel, and what it and the clock example take of the heap."""

import numpy as np
from rigs.pico import Pico, PicoW

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.image.module import Sprite

from .measure import Row, allocated, heap_used, microseconds

FREE = "(gc.collect(), gc.mem_free())[1]"
# The clock then runs during each go_on(), and keeps its tasks in between.
START_THE_CLOCK = """
import asyncio, gc
run, asyncio.run = asyncio.run, asyncio.create_task
import clock
async def a_while():
    await asyncio.sleep_ms(100)
def go_on():
    run(a_while())
go_on()
"""


def clock_files():
    files = {
        name: (folder("examples") / name).read_text() for name in ("clock.py", "clock_icon.py")
    }
    return files | {"wiring.py": (folder("boards") / "pico_hub75.py").read_text()}


def run():
    random = np.random.default_rng(1)
    icons = {
        f"icon{colours}": Sprite(list(random.integers(-1, colours - 1, (8, 12, 12))), [100] * 8)
        for colours in (16, 65536)
    }
    with Pico(
        clock_files() | {f"{name}.py": icon.source() for name, icon in icons.items()}
    ) as pico:
        pico.run("from wiring import display\nimport icon65536", 60_000)
        code = heap_used(pico, "display.image(icon65536, 0, 0)")
        yield Row("Heap: the code that draws images, on first use", code, "bytes")
        heap = heap_used(pico, "import icon16\ndisplay.image(icon16, 0, 0)")
        yield Row("Heap: 8 frames of 12 x 12 in 16 colours", heap, "bytes")
        for name, what in (("icon16", "16 colours"), ("icon65536", "RGB565")):
            draw = f"display.image({name}, 20, 10, frame=i & 7)"
            ms = microseconds(pico, draw, 40) / 1000
            yield Row(f"A 12 x 12 icon in {what}", ms, "ms", at_most=0.5)
            yield Row("Allocated by it", allocated(pico, draw), "bytes", at_most=0)
    with PicoW(clock_files()) as pico:
        pico.run(START_THE_CLOCK, 60_000)
        yield Row("Free beside examples/clock.py on a Pico W", pico.eval(FREE) / 1024, "KiB", 60)
        pico.run("frames = clock.frames()")
        yield Row("A frame of that clock", microseconds(pico, "next(frames)") / 1000, "ms")
