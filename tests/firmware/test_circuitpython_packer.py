"""The CircuitPython packer on stock firmware, against the stream format worked out bit by bit."""

import base64
import random
import struct
from pathlib import Path

import pytest
from rigs.circuitpython import CircuitPython, skip_without_firmware

import mbi_drivers
from mbi_drivers.cli.common.builds.stripping import stripped

pytestmark = pytest.mark.xdist_group("circuitpython")

PANELS = Path(mbi_drivers.__file__).with_name("panels")
HEADER = b"\x82\x00\x12\x34"
GROUPS, SLOTS, PIXELS = 16, 3, 64

rng = random.Random(1)
# Every level of every colour, in unrelated orders.
LEVELS = list(zip(*(rng.sample(range(PIXELS), PIXELS) for _ in "rgb")))
INPUTS = {
    "rgb565": struct.pack("<64H", *(r >> 1 << 11 | g << 5 | b >> 1 for r, g, b in LEVELS)),
    "rgb888": rng.randbytes(3 * PIXELS),
    "words565": rng.randbytes(2 * 128),
    "dimmed565": rng.randbytes(2 * 128),
    "words888": b"".join(bytes(2) + rng.randbytes(510) for _ in "rgb"),  # level 0 is dark
}


def order_for(sets):
    count, rng = GROUPS * SLOTS * sets, random.Random(sets)
    entries = [0, 0, 1, PIXELS] + rng.sample(range(2, PIXELS), PIXELS - 2) * 4
    return rng.sample(entries[:count], count)


def expected(sets, lanes, table):
    words = struct.unpack(f"<{len(INPUTS[table]) // 2}H", INPUTS[table])
    if table == "words888":
        pixels = [(0, 0, 0), *struct.iter_unpack("3B", INPUTS["rgb888"])]
        starts = 0, 256, 512
    else:
        pixels = [(0, 0, 0)] + [(r >> 1, g, b >> 1) for r, g, b in LEVELS]
        starts = 0, 32, 96
    order, stream = iter(order_for(sets)), b""
    for slot in range(GROUPS * SLOTS):
        stream += b"" if slot % SLOTS else HEADER
        on_lane = {}
        for index in reversed(range(sets)):
            for lane, start, level in zip(lanes, starts, pixels[next(order)]):
                on_lane[3 * index + lane] = words[start + level]
        for bit in reversed(range(16)):
            sample = sum((word >> bit & 1) << lane for lane, word in on_lane.items())
            stream += sample.to_bytes(1 if sets <= 2 else 2, "big")
    return stream


@pytest.fixture(scope="module")
def board():
    skip_without_firmware()
    files = INPUTS | {
        f"lib/packers/{path.name}": stripped(path.read_text())
        for path in PANELS.glob("pack_circuit*.py")
    }
    with CircuitPython(files, package=None) as board:
        board.run(
            f"""
import gc
from packers.pack_circuitpython_filters import FilterPacker, Packer
from array import array
from binascii import b2a_base64
for name in {list(INPUTS)}:
    with open(name, "rb") as file:
        globals()[name] = bytearray(file.read())
""",
            timeout_ms=10_000,
        )
        yield board


@pytest.fixture(params=["Packer", "FilterPacker"])
def kind(request):
    return request.param


def make(board, kind, sets, lanes=(0, 1, 2)):
    # Packer takes one group at a time, whose rows are of odd length.
    board.run(
        f"""
data = bytearray(({HEADER} + b"\\xff" * {SLOTS * (16 if sets <= 2 else 32)}) * {GROUPS})
packer = {kind}(data, array("H", {order_for(sets)}), {sets}, {SLOTS}, {lanes}, (0,))
packer.load(array("H", words565))
"""
    )


def packed(board, code):
    return base64.b64decode(board.run(f"{code}\nprint(b2a_base64(data).decode())"))


@pytest.mark.parametrize(
    ("sets", "lanes"), [(1, (0, 1, 2)), (2, (1, 2, 0)), (3, (2, 1, 0)), (4, (0, 1, 2))]
)
def test_packs_both_formats_with_both_tables_kept(board, kind, sets, lanes):
    make(board, kind, sets, lanes)
    code = "packer.load(array('H', words888))\npacker.pack(memoryview(rgb888), True)"
    assert packed(board, code) == expected(sets, lanes, "words888")
    assert packed(board, "packer.pack(rgb565, False)") == expected(sets, lanes, "words565")


def test_follows_new_words_a_new_buffer_and_new_drawing(board, kind):
    make(board, kind, 2)
    code = """
packer.pack(bytearray(128), False)
picture = bytearray(128)
packer.pack(picture, False)
picture[:] = rgb565
packer.load(array("H", dimmed565))
packer.pack(picture, False)
"""
    assert packed(board, code) == expected(2, (0, 1, 2), "dimmed565")


@pytest.mark.parametrize("sets", [2, 4])
def test_nothing_is_allocated_after_the_first_frame(board, kind, sets):
    make(board, kind, sets)
    board.run(
        """
packer.load(array("H", words888))
def allocated():
    packer.pack(rgb565, False)
    gc.collect()
    before = gc.mem_alloc()
    packer.pack(rgb565, False)
    packer.pack(rgb888, True)
    return gc.mem_alloc() - before
"""
    )
    assert board.eval("allocated()") == 0


def test_one_lines_order_serves_every_line(board, kind):
    code = f"""
order, results = [1 + n % 30 for n in range(16)], []
for entries, offsets in ((order, (0, 33)), (order + [n + 33 for n in order], (0,))):
    data = bytearray(32 * 20)
    packer = {kind}(data, array("H", entries), 1, 1, (0, 1, 2), offsets)
    packer.load(array("H", words565))
    packer.pack(rgb565, False)
    results.append(data)
"""
    board.run(code)
    assert board.eval("results[0] == results[1] and any(data[-16:])")
