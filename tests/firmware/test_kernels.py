"""The native kernels on the emulated Pico: clock rates, pulse widths and the heap."""

import pytest
from stage import CLK, on

KERNELS = [on("pico", 1), on("pico-viper", 1), on("pico", 3)]


def clock_edges(stage, code):
    """The shortest CLK period, high time and low time while `code` runs, in ns."""
    times = []
    stage.bench.pin(CLK).add_listener(lambda level: times.append(stage.bench.now))
    stage.run(code)
    gaps = [b - a for a, b in zip(times, times[1:])]
    return min(a + b for a, b in zip(gaps[::2], gaps[1::2])), min(gaps[::2]), min(gaps[1::2])


PATTERN = "for i in range(len(leds)): leds[i] = i * 5 // 3 & 1\nleds.show()"


@pytest.mark.parametrize("baudrate", [100_000, 4_000_000, 25_000_000])
@pytest.mark.parametrize(("runtime", "lanes"), KERNELS)
def test_baudrate_is_a_ceiling_and_is_reported(stage, runtime, lanes, baudrate):
    stage.build("MBI5324", 1, lanes=lanes, baudrate=baudrate)
    period, _, _ = clock_edges(stage, PATTERN)
    reported = stage.eval("bus.baudrate")
    assert max(reported, 1e9 / period) <= baudrate
    assert 1e9 / period == pytest.approx(reported, rel=0.15)
    if baudrate == 100_000:
        assert reported > 0.9 * baudrate


@pytest.mark.parametrize(("runtime", "lanes"), KERNELS)
def test_pulse_widths_follow_the_cpu_clock(stage, runtime, lanes):
    """The emulator's clock is fixed, so claim 500 MHz and count the cycles that result."""
    stage.build("MBI5169", 1, lanes=lanes, baudrate=25_000_000)
    _, high, low = clock_edges(stage, "bus._cpu_hz = lambda: 500_000_000\n" + PATTERN)
    assert min(high, low) / 8 * 2 >= 20


@pytest.mark.parametrize(
    ("runtime", "transport", "chip"),
    [
        on("pico", transport + "Transport", chip)
        for transport, chips in (
            ("BitBang", ("MBI5169", "MBI5037", "MBI5030")),
            ("SPI", ("MBI5324", "MBI5030")),
            ("PIO", ("MBI5030", "MBI5252")),
        )
        for chip in chips
    ],
)
def test_a_frame_needs_no_heap(stage, runtime, transport, chip):
    stage.build(chip, lines=1)
    stage.run("""
        import micropython
        def frame(leds, at=2):
            leds.fill(0)
            leds[at] = min(2, leds.max_value)
            leds.show()
        leds.brightness = 0.5
        frame(leds)
        micropython.heap_lock()
        try:
            frame(leds, 1)
        finally:
            micropython.heap_unlock()
    """)
    assert stage.chain.values()[:3] == [0, 1, 0]


@pytest.mark.parametrize("runtime", [on("unix"), on("pico")])
@pytest.mark.parametrize("lanes", [1, 2])
def test_arrays_of_every_type_are_checked_before_they_are_stored(stage, runtime, lanes):
    stage.build("MBI5030", 1, lanes=lanes, driver={"bits": 12})
    stage.run("""
        def attempt(code, values):
            leds.fill(0)
            try:
                leds[2:5] = array(code, values)
            except (ValueError, TypeError):
                return "refused" if not any(leds[:6]) else "damaged"
            return leds[1:6]
    """)
    assert stage.eval("[attempt(c, (1, 2, 100)) for c in 'bBhHiIlL']") == [[0, 1, 2, 100, 0]] * 8
    bad = [("b", -1), ("h", -1), ("H", 4096), ("i", -1), ("I", 65537), ("f", 1.0)]
    assert stage.eval(f"[attempt(c, (1, 2, v)) for c, v in {bad}]") == ["refused"] * 6
