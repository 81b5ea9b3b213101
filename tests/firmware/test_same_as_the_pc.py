"""Every example and every sample in the docs shows the same on an emulated Pico as in `mbi run`."""

import functools
import re
from pathlib import Path

import pytest
from PIL import Image
from rigs.exposure import Exposure
from rigs.pico import Pico, skip_without_firmware

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.play.media import Media
from mbi_drivers.cli.play.saving import make_clip
from mbi_drivers.cli.runner import run_source
from mbi_drivers.graphics import font
from mbi_drivers.sim import Bench
from mbi_drivers.sim.models.scan import ScanChain

ROOT = Path(__file__).parents[2]
FRAMES = 2  # the last of these is compared, or the only one
QUICK = ("README.md-0", "README.md-1", "scrolling_text.py", "mbi5324.py")
NOT_ON_A_PICO = {
    "receive.py": "it needs a radio",
    "MBI_IMAGE": "it is an image, which another script draws",
    "mbi_drivers.sim": "it is a test for the PC",
    "mbi_bench": "the same",
    "PIL": "Pillow runs only on the PC",
    "import board": "it is for CircuitPython",
    "displayio": "the same",
}
STOP = """
from mbi_drivers.chips.common.channels import Channels
from mbi_drivers.panels.outputs.bit_planes import BitPlanes
def stop_after(kind, left):
    def show(self, show=kind.show):
        show(self)
        left[0] -= 1
        if not left[0]:
            print("<stopped>")
        while not left[0]:
            getattr(self, "refresh", int)()
    kind.show = show
left = [FRAMES]
stop_after(Channels, left), stop_after(BitPlanes, left)
"""
NOON = "import machine, wiring\nmachine.RTC().datetime((2026, 1, 1, 3, 12, 0, 0, 0))\n"


def scripts():
    found = {path.name: path.read_text() for path in sorted(folder("examples").glob("*.py"))}
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        found |= {f"{page.name}-{number}": block for number, block in enumerate(blocks)}
    return [
        pytest.param(name, source, id=name, marks=() if name in QUICK else pytest.mark.slow)
        for name, source in found.items()
        if not any(word in name + source for word in NOT_ON_A_PICO)
    ]


def board_file(source):
    if re.search(r"from wiring import .*\bleds\b", source):
        return folder("boards") / "pico_chain.py"
    is_a_tile = "DMG1083" in source or "broken_leds" in source
    return folder("boards") / ("pico_dmg1083.py" if is_a_tile else "pico_hub75.py")


@functools.cache
def the_firmwares_glyphs():
    """The PC's letters are this project's own, so it borrows the Pico's to compare the rest."""
    with Pico(package=None) as pico:
        pico.run("""
            import framebuf
            glyphs = bytearray(8 * 96)
            sheet = framebuf.FrameBuffer(glyphs, 8, 8 * 96, framebuf.MONO_HLSB)
            for at in range(96):
                sheet.text(chr(32 + at), 0, 8 * at)
        """)
        return pico.eval("bytes(glyphs)")


def clip(folder):
    Image.radial_gradient("L").convert("RGB").save(folder / "still.png")
    return make_clip(Media(folder / "still.png", False), (64, 32), False, 100_000)


def scaled(light):
    top = max(light) or 1
    return [each / top for each in light]


def twin_of(chain, bench):
    """The same chips on the same pins, but for a scan's GCLK, which is slow to model."""
    wiring = chain._wiring
    names = {
        key: [pin and pin.name for pin in getattr(wiring, field)] or None
        for key, field in (("sdi", "sdi"), ("sdo", "sdo"), ("oe", "oe_wires"))
    }
    twin = bench.add_chain(
        chain.name,
        chain.chips,
        clk=wiring.clk.name,
        le=wiring.le.name,
        gclk=wiring.gclk and wiring.gclk.name,
        rows=wiring.rows,
        lines=wiring.lines,
        commands=wiring.commands,
        oe_active=wiring.oe_active,
        **names,
    )
    inputs = [name for name in names["sdo"] if name is not None]
    skipped = [*inputs, *([wiring.gclk.name] if isinstance(chain, ScanChain) else [])]
    return twin, [name for name in bench.pins if name not in skipped], inputs


@pytest.mark.parametrize(("name", "source"), scripts())
def test_the_picture(name, source, tmp_path, monkeypatch):
    skip_without_firmware()
    board, bench, seen = board_file(source), Bench(), []
    source = NOON * ("from wiring" in source) + source
    files = {"frames.rgb": bytes(range(256)) * 48, "clip.mbi": clip(tmp_path)}
    icon = (folder("examples") / "clock_icon.py").read_bytes()
    files |= {"clock_icon.py": icon, "sun.py": icon}
    for file, content in files.items():
        (tmp_path / file).write_bytes(content)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(font, "GLYPHS", the_firmwares_glyphs())

    def look(_):
        chain = bench.chains[0]
        seen.append((chain.values(), chain.light(), getattr(chain, "_has_greys", bool)()))

    run_source(source, board=board, bench=bench, frames=FRAMES, seconds=5, on_frame=look, fast=True)
    with Pico(files | {"wiring.py": board.read_text(), "script.py": source}) as pico:
        its_bench = Bench()
        twin, outputs, inputs = twin_of(bench.chains[0], its_bench)
        if not seen:  # a script that only asks questions
            pico.wire(its_bench, outputs, inputs)
            pico.run("import script", 60_000)
            assert twin.values() == bench.chains[0].values()
            return
        values, light, has_greys = seen[-1]
        if not has_greys:  # bit planes are all sent again in each pass
            pico.wire(its_bench, outputs, inputs)
        pico.run(STOP.replace("FRAMES", str(len(seen))), 20_000)
        pico.start("import script")
        said = pico._serial.received
        pico._await_serial(lambda: b"<stopped>" in said or said.endswith(b"\x04>"), 60_000)
        assert b"<stopped>" in said, said.decode()
        pico.idle(20)
        if has_greys:
            pico.wire(its_bench, outputs, inputs)
            exposure = Exposure(its_bench, twin, twin._wiring.oe_wires[0].name)
            pico.idle(0.5)
            shares = exposure.shares(exposure.watch(pico))
            assert scaled(shares) == pytest.approx(scaled(light), abs=0.003)
        else:
            assert twin.values() == values
            assert isinstance(twin, ScanChain) or twin.light() == pytest.approx(light, abs=0.01)
