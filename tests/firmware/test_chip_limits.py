"""Each chip's own limits at the pins of an emulated Pico, and set_outputs() without the heap."""

from itertools import pairwise

import pytest
from rigs.exposure import Exposure
from stage import CLK, OE, on


@pytest.mark.parametrize(
    ("runtime", "transport", "chip", "ns"),
    [
        on("pico", "PIOTransport", "MBI5324", 70),
        on("pico", "PIOTransport", "MBI5169", 200, slow=True),
        on("pico", "PIOTransport", "MBI5124", 65, slow=True),
    ],
)
def test_the_dimmest_light_is_the_chips_shortest_pulse(stage, runtime, transport, chip, ns):
    chain = stage.build(chip, 1, rext=1000, driver={"rext": 1000})
    stage.run("leds.fill(1)\nleds.show()\nleds.brightness = 0.00001")
    stage.settle()
    assert ns <= chain.oe.wave.low_ns <= ns + 50
    stage.run("""
        leds.brightness = 1
        greys = mbi.Greys(leds)
        greys.fill(255)
        greys.show()
        greys.brightness = 0.001
    """)
    stage.device.idle(6)
    exposure = Exposure(stage.bench, chain, OE)
    stage.device.idle(11)
    assert ns <= min(pulse[1] for pulse in exposure.pulses) < 2 * ns


@pytest.mark.parametrize(
    ("runtime", "transport"),
    [
        on("pico", "PIOTransport"),
        on("pico", "SPITransport", slow=True),
        on("pico", "BitBangTransport", slow=True),
    ],
)
def test_a_chain_of_mbi5324_has_43_ns_for_each_bit(stage, runtime, transport):
    rises = []
    stage.bench.pin(CLK).add_listener(lambda level: level and rises.append(stage.bench.now))
    chain = stage.build("MBI5324", baudrate=25_000_000)
    stage.show([1, 0] * 24)
    if transport == "PIOTransport":
        stage.run("greys = mbi.Greys(leds)")
        stage.device.idle(2)
    else:
        assert chain.values() == [1, 0] * 24
    assert min(after - before for before, after in pairwise(rises)) >= 43


@pytest.mark.parametrize("runtime", [on("unix"), on("pico", slow=True)])
@pytest.mark.parametrize("lanes", [1, 2])
@pytest.mark.parametrize("made", ["leds", "mbi.Multiplexed(leds, lines=2, address=(pin(8),))"])
def test_set_outputs_needs_no_heap(stage, runtime, lanes, made):
    order = list(range(24))
    stage.build("MBI5324", lanes=lanes, order=order, driver={"order": order})
    stage.run(f"""
        import micropython
        target = {made}
        def digit(bits):
            target.set_outputs(1, bits, lane={lanes - 1}, line=target.lines - 1)
        digit(1)
        micropython.heap_lock()
        try:
            digit(0x800006)
        finally:
            micropython.heap_unlock()
    """)
    assert stage.eval("target[-24:]") == [0, 1, 1] + [0] * 20 + [1]
