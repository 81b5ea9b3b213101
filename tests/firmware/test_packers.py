"""The per-pixel code on every runtime, against results that are worked out here bit by bit."""

import functools
import random
import struct

import pytest
from rigs import circuitpython, pico
from rigs.unix import UnixMicroPython
from stage import Host, on

HEADER = b"\x82\x00\x12\x34"
SLOTS, PIXELS = 3, 65
SCALES, SHIFT = (1024, 700, 333, 10), 2

rng = random.Random(1)
# Every level of every colour, in unrelated orders.
LEVELS = [*zip(*(rng.sample(range(64), 64) for _ in "rgb")), (63, 63, 63)]
PICTURES = {
    128: struct.pack("<65H", *(r >> 1 << 11 | g << 5 | b >> 1 for r, g, b in LEVELS)),
    768: rng.randbytes(3 * PIXELS),
}
CURVES = {kind: [rng.getrandbits(14) for _ in range(kind)] for kind in PICTURES}
FILES = {f"picture{kind}": picture for kind, picture in PICTURES.items()} | {
    f"curve{kind}": struct.pack(f"<{kind}H", *curve) for kind, curve in CURVES.items()
}
SET_UP = f"""
import gc
from array import array
from binascii import hexlify
from mbi_drivers.ports import kernel
from mbi_drivers.panels.power import Adder
from mbi_drivers.graphics import RGB565, RGB888
from mbi_drivers.panels.packers.pack import TablePacker
from mbi_drivers.panels.packers import level_kernels
from mbi_drivers.panels.outputs.streamed_lines import make_packer
turn, levels = level_kernels(for_pictures=True).turn, level_kernels()
forms = {{128: RGB565, 768: RGB888}}
tables = kernel("tables", "panels.packers.levels")
pictures = {{kind: bytearray(read("picture%d" % kind)) for kind in (128, 768)}}
curves = {{kind: array("H", read("curve%d" % kind)) for kind in (128, 768)}}
scales = array("H", {SCALES})
def allocated(action):
    gc.collect()
    before = gc.mem_alloc()
    action()
    return gc.mem_alloc() - before
"""
MAKERS = {
    "best": "make_packer({}, {}, {})",
    "viper": "TablePacker({}, {}, {}, kernel('pack_viper') or 1 / 0)",
    "twin": "TablePacker({}, {}, {}, kernel(None, 'panels.packers.pack_plain'))",
}
ON_DEVICES = [on("unix", "viper"), on("pico", "best"), on("pico", "viper")]
ON_DEVICES += [on("circuitpython", "best")]
LEVEL_RUNTIMES = [on("cpython"), on("unix"), on("pico")]
PICTURE_RUNTIMES = [*LEVEL_RUNTIMES, on("circuitpython")]
ALLOCATING = ("cpython", "circuitpython")


@pytest.fixture(scope="module")
def boot():
    devices = []

    @functools.cache
    def boot(runtime):
        if runtime == "cpython":
            device = Host()
            device.names["read"] = FILES.get
        else:
            if runtime != "unix":
                (pico if runtime == "pico" else circuitpython).skip_without_firmware()
            kinds = {"pico": pico.Pico, "circuitpython": circuitpython.CircuitPython}
            device = kinds.get(runtime, UnixMicroPython)(FILES)
            devices.append(device)
            device.run("def read(name):\n with open(name, 'rb') as file:\n  return file.read()")
        lines = SET_UP.splitlines()
        if runtime == "circuitpython":  # it would spend seconds on compiling that
            lines = [s for s in lines if not s.endswith(" TablePacker")]
        device.run("\n".join(lines), timeout_ms=20_000)
        return device

    yield boot
    for device in devices:
        device.close()


def levels_of(kind):
    """Each pixel's three places in a table."""
    if kind == 128:
        return [(r >> 1, 32 + g, 96 + (b >> 1)) for r, g, b in LEVELS]
    return [(r, 256 + g, 512 + b) for r, g, b in struct.iter_unpack("3B", PICTURES[kind])]


def line(indices, sets, lanes, kind):
    slots, pixels, indices, stream = len(indices) // sets, levels_of(kind), iter(indices), b""
    for slot in range(slots):
        stream += b"" if slot % SLOTS else HEADER
        words = {}
        for lane_set, index in zip(range(sets), indices):
            for lane, scale, level in zip(lanes, SCALES, () if index is None else pixels[index]):
                words[3 * lane_set + lane] = CURVES[kind][level] * scale + 512 >> 10 << SHIFT
        for bit in reversed(range(16)):
            sample = sum((word >> bit & 1) << lane for lane, word in words.items())
            stream += sample.to_bytes(1 if sets <= 2 else 2, "big")
    return stream


@pytest.mark.parametrize(
    ("sets", "lanes", "offset"),
    [(1, (0, 1, 2), 0), (2, (1, 2, 0), -300), (3, (2, 1, 0), 9), (4, (0, 2, 1), -1)],
)
@pytest.mark.parametrize(("runtime", "maker"), [on("cpython", "twin"), *ON_DEVICES])
def test_a_line_is_packed_from_the_kind_loaded_last(boot, runtime, maker, sets, lanes, offset):
    device, rng, latches = boot(runtime), random.Random(sets), 16 if sets % 2 else 8
    choices = [None, None, *range(max(offset, 0), PIXELS)]
    indices = (rng.sample(choices, len(choices)) * 4)[: latches * SLOTS * sets]
    numbers = [0 if index is None else index - offset + 1 for index in indices]
    device.run(f"""
        packer = {MAKERS[maker].format(sets, SLOTS, latches)}
        orders, offsets = [packer.order(array("H", {numbers}))], [{offset}]
        data = bytearray(({HEADER} + b"\\xff" * {SLOTS * (16 if sets <= 2 else 32)}) * {latches})
        def show():
            packer.load(forms[kind], curves[kind], scales, {SHIFT}, lanes)
            packer.aim(pictures[kind], orders, offsets)
            packer.pack(0, data)
        lanes = {lanes}
        packer.load(RGB565, curves[128], array("H", (9, 99, 999, 10)), 0, (2, 0, 1))
    """)
    for kind in (768, 128):
        device.run(f"kind = {kind}\nshow()")
        assert device.eval("hexlify(data).decode()") == line(indices, sets, lanes, kind).hex()
    if runtime not in ALLOCATING:
        assert device.eval("allocated(show)") == 0


@pytest.mark.parametrize(("sets", "slots"), [(1, 1), (4, 3), (2, 12)])
@pytest.mark.parametrize("runtime", [on("circuitpython")])
def test_evenly_spaced_pixels_are_packed_in_blocks(boot, runtime, sets, slots):
    device, host = boot(runtime), boot("cpython")
    steps = [(-1, 16), (3, -1), (1, 1), (-2, 5)] if slots < 12 else [(1, -2), (0, 3)]
    numbers = [
        (3 + max(0, -15 * down) + max(0, (1 - slots) * across) + latch * down + slot * across)
        * (latch > 1 or slot > 0)
        for latch in range(16)
        for slot in range(slots)
        for down, across in steps[:sets]
    ]
    for each, maker in ((device, "best"), (host, "twin")):
        each.run(f"""
            from binascii import crc32
            packer = orders = data = None
            packer = {MAKERS[maker].format(sets, slots, 16)}
            pixels = array("H", list({bytes(numbers)}))
            orders = [packer.order(pixels), packer.order(array("H", reversed(pixels)))]
            data = bytearray(({HEADER} + b"\\xff" * {slots * (16 if sets <= 2 else 32)}) * 16)
            curve = array("H", curves[128])
            curve[0] = curve[32] = curve[96] = 0
            packer.load(forms[len(curve)], curve, scales, {SHIFT}, (1, 2, 0))
            packer.aim(pictures[128], orders, [-2, 5])
        """)
    assert device.eval("len(orders[0][0][1])") > 0
    for number in (0, 1):
        packed = f"packer.pack({number}, data) or crc32(data)"
        assert device.eval(packed) == host.eval(packed)


@pytest.mark.parametrize("kind", PICTURES)
@pytest.mark.parametrize("runtime", LEVEL_RUNTIMES)
def test_levels_are_scaled_and_gathered(boot, runtime, kind):
    device, numbers = boot(runtime), [0, 1, 65, 7, 8, 9, 30, 31]
    device.run(f"""
        words, out = array("H", curves[{kind}]), array("H", range(1, 9))
        tables.scale(curves[{kind}], words, scales, {SHIFT}, {kind == 768})
        pixels, colours = array("H", {numbers}), bytes((0, 1, 2, 3) * 2)
        levels.gather(pictures[{kind}], words, pixels, colours, out, 8, {kind == 768})
    """)
    sizes = (32, 64, 32) if kind == 128 else (256, 256, 256)
    scales = [scale for scale, size in zip(SCALES, sizes) for _ in range(size)]
    words = [grey * scale + 512 >> 10 << SHIFT for grey, scale in zip(CURVES[kind], scales)]
    assert device.eval("list(words)") == words
    pixels = [[0] * 3] + [[words[level] for level in pixel] for pixel in levels_of(kind)]
    expected = [[*pixels[n], max(pixels[n])][at % 4] for at, n in enumerate(numbers)]
    assert device.eval("list(out)") == expected


@pytest.mark.parametrize("is_mono", [False, True])
@pytest.mark.parametrize("runtime", PICTURE_RUNTIMES)
def test_a_picture_is_summed_exactly(boot, runtime, is_mono):
    device, combine = boot(runtime), max if is_mono else sum
    device.run(f"adder = Adder({is_mono})\ndef add(): adder.total(picture)")
    # With a factor of 4, two entries no longer fit in 16 bits.
    for kind, factor, count in [
        (128, 2, 65),
        (768, 4, 65),
        (128, 4, 65),
        (128, 1, 64),
        (128, 1, 1),
    ]:
        device.run(f"""
            adder.load(array("H", [{factor} * each for each in curves[{kind}]]), forms[{kind}])
            picture = pictures[{kind}][:{count * (2 if kind == 128 else 3)}]
        """)
        entries = [[CURVES[kind][level] for level in pixel] for pixel in levels_of(kind)[:count]]
        assert device.eval("adder.total(picture)") == factor * sum(map(combine, entries))
        assert runtime in ALLOCATING or device.eval("allocated(add)") == 0


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("runtime", PICTURE_RUNTIMES)
def test_a_rectangle_is_turned(boot, runtime, size):
    device = boot(runtime)
    # From a picture 8 pixels wide, to the 3 by 2 pixels at (1, 1) in one that is 5 wide.
    for steps, rows in {
        (9, 1, 8): ((9, 10, 11), (17, 18, 19)),
        (25, -8, 1): ((25, 17, 9), (26, 18, 10)),
        (19, -1, -8): ((19, 18, 17), (11, 10, 9)),
    }.items():
        device.run(f"""
            target = bytearray({15 * size})
            turn(target, pictures[768][:192], array("i", {(3, 2, size, 6, 5, *steps)}))
        """)
        wanted = [None] * 6 + [*rows[0], None, None, *rows[1], None]
        pixels = [PICTURES[768][size * n :][:size] if n else bytes(size) for n in wanted]
        assert device.eval("bytes(target)") == b"".join(pixels)


@pytest.mark.parametrize("runtime", [on("unix"), on("pico")])
def test_the_kernels_pass_their_own_check(boot, runtime):
    device = boot(runtime)
    device.run("from mbi_drivers.diagnosis import kernels\nkernel('pack_viper')")
    names = ["levels", "tables", "pack_viper"] + ["pack_thumb"] * (runtime == "pico")
    assert device.eval("kernels.check()").items() >= dict.fromkeys(names, True).items()
