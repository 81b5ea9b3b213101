"""Every loop of the viper shift kernels, read back from its stores to the GPIO registers."""

import random
from array import array

import pytest
from rigs import machine_code

from benchmarks.instructions import GPIO_SET, NATIVE, gpio, make_plan
from mbi_drivers.transports.stream import NO_LE, put_word, sample_bits, stream

CLK, LE, GCLK = 20, 21, 19
GROUPS = [(27, 3), (0, 0), (5, 5), (16, NO_LE), (9, 0)]
PAUSE, SCAN = 0, slice(14, 19)  # in the plan; the second is GCLK's registers, edges and lines
WIRINGS = [[4], [1, 0], range(8), range(12), range(28, 34), range(22, 34)]


def random_stream(lanes):
    """The stream, and (sample, LE) at each clock."""
    generator, data, expected = random.Random(lanes), bytearray(), []
    for clocks, count in GROUPS:
        group = stream(lanes, [(clocks, count)])
        for clock in range(clocks):
            sample = generator.getrandbits(sample_bits(lanes))  # fill() sets spare bits too
            expected.append((sample % (1 << lanes), clock >= clocks - count))
            for lane in range(sample_bits(lanes)):
                put_word(group, lanes, lane, clock + 1, sample >> lane & 1)
        data += group
    return data, expected


@pytest.mark.parametrize("pause", [0, 2])
@pytest.mark.parametrize("lanes", WIRINGS, ids=str)
@pytest.mark.parametrize("name", ["shift", "scan"])
def test_each_clock_has_its_sample_and_is_held(name, lanes, pause):
    module = "shift_viper" if (name, len(lanes)) == ("shift", 1) else "shift_lanes"
    data, expected = random_stream(len(lanes))
    plan, line = make_plan(module, (CLK, *lanes, LE)), ()
    plan[PAUSE] = pause
    if name == "scan":
        plan[SCAN], line = array("I", (*gpio(GCLK), 10, 1)), (0,)
    kernel = machine_code.load(NATIVE / f"{module}.py", machine_code.NEWEST, "rv32imc")[name]
    call = machine_code.Heap().call(kernel, (data, len(data), plan, *line))
    outcome = machine_code.run(kernel, call, count=True, limit=100_000)

    pins, seen, edges, latches = 0, [], [], 0
    for (address, bits), time in zip(outcome.stores, outcome.store_times):
        bank, is_clear = divmod(address - GPIO_SET, 12)
        before, bits = pins, bits << 32 * bank
        pins = pins & ~bits if is_clear else pins | bits
        latches += (before & ~pins) >> LE & 1
        if (before ^ pins) >> CLK & 1:
            edges.append(time)
            if not is_clear:
                sample = sum((pins >> pin & 1) << lane for lane, pin in enumerate(lanes))
                seen.append((sample, bool(pins >> LE & 1)))
    assert (seen, latches, pins) == (expected, 4, 0)
    assert min(b - a for a, b in zip(edges, edges[1:])) >= 5 + (len(lanes) > 1) + 2 * pause
