"""The machine-code rig passes what it is given, counts rightly, and notices what goes astray."""

from array import array

import pytest

from rigs.machine_code import ARCHITECTURES, NEWEST, Fault, Heap, load, run

SAMPLES = """
@micropython.viper
def copy(to: ptr8, source: ptr8, to_at: int, source_at: int) -> object:
    to[to_at] = source[source_at]

@micropython.viper
def follow(table: ptr32, at: int) -> int:
    ptr16(table[0])[0] = 7
    return ptr16(table[0])[at]

@micropython.viper
def pulse(register: ptr32, turns: int) -> object:
    while turns:
        register[0] = turns
        turns -= 1

@micropython.viper
def divide(a: int, b: int) -> int:
    return a // b * 100 + a % b

@micropython.viper
def talk() -> object:
    print(1)
"""


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    path = tmp_path_factory.mktemp("kernels") / "samples.py"
    path.write_text(SAMPLES)
    return path


@pytest.fixture(params=ARCHITECTURES)
def call(request, samples):
    def call(name, *arguments, **options):
        kernel = load(samples, NEWEST, request.param)[name]
        outcome = run(kernel, call.heap.call(kernel, arguments), **options)
        call.heap.keep(outcome)
        return outcome

    call.heap, call.arch = Heap(), request.param
    return call


def test_slices_of_one_buffer(call):
    view = memoryview(bytearray(b"abcdefg"))
    assert call("copy", view[1:3], view[4:], 1, 2).result is None
    assert view == b"abgdefg"


def test_an_address_in_a_table_lasts_as_long_as_its_buffer(call):
    words = array("H", (1, 2, 3, 4))
    table = array("I", [call.heap.addressof(memoryview(words)[1:])])
    assert call("follow", table, 2).result == 4
    assert list(words) == [1, 7, 3, 4]
    del words
    with pytest.raises(Fault):
        call("follow", table, 2)


@pytest.mark.parametrize("at", [-5000, -1, 3, 4, 5000])
def test_straying_is_a_fault(call, at):
    with pytest.raises(Fault):
        call("copy", bytearray(3), b"abc", at, 0)
    if call.arch != "xtensawin" or at not in (-1, 3):  # which are in the buffer's own page
        with pytest.raises(Fault):
            call("copy", bytearray(3), b"abc", 0, at)


def test_bytes_and_the_runtime_are_out_of_bounds(call):
    with pytest.raises(Fault, match="read-only"):
        call("copy", b"abc", b"xyz", 0, 0)
    with pytest.raises(Fault):
        call("talk", limit=1000)


@pytest.mark.parametrize("register", [0x3FF44008, 0x60004008])
def test_stores_come_in_order_and_each_turn_counts_the_same(call, register):
    assert call("pulse", register, 3).stores == ((register, 3), (register, 2), (register, 1))
    one, many = (call("pulse", register, n, count=True).instructions for n in (1, 1001))
    in_memory = call("pulse", array("I", [0]), 1001, count=True).instructions
    assert many == in_memory and many - one in range(5000, 12_000, 1000)


def test_division_rounds_down(call):
    for a, b in ((7, 2), (-7, 2), (7, -2), (-7, -2), (-6, 2)):
        assert call("divide", a, b).result == a // b * 100 + a % b
