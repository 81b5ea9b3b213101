"""Real Ctrl-C, stalled hardware and the heap, on real runtimes."""

import pytest
from rigs.device import DeviceError
from stage import LE, on

CASES = [
    on("pico", transport + "Transport", chip, slow=slow)
    for transport, chip, slow in (
        ("PIO", "MBI5030", False),
        ("PIO", "MBI5252", False),
        ("SPI", "MBI5030", False),
        ("BitBang", "MBI5169", False),
        ("PIO", "MBI5169", True),
        ("PIO", "MBI5037", True),
        ("SPI", "MBI5324", True),
        ("SPI", "MBI5252", True),
        ("BitBang", "MBI5030", True),
        ("BitBang", "MBI5252", True),
    )
]


def press_ctrl_c(stage, call, le_edges):
    """Loop on `call`, and interrupt it as LE makes that edge: the worst moment."""
    edges = []

    def on_le(level):
        edges.append(level)
        if len(edges) == le_edges:
            stage.device.interrupt()

    stage.bench.pin(LE).add_listener(on_le)
    with pytest.raises(DeviceError, match="KeyboardInterrupt"):
        stage.run(f"while True: leds.{call}()")


@pytest.mark.parametrize(("runtime", "transport", "chip"), CASES)
def test_ctrl_c_during_show_and_detection(stage, runtime, transport, chip):
    scan = {"gclk_hz": 2_000_000, "cpu_scan": transport != "PIOTransport"}
    chain = stage.build(chip, 1, lines=2, driver=scan if chip == "MBI5252" else {})
    stage.run("leds.open_channels()")  # so that the interrupts below do not land in an import
    asked = {tuple(words) for _, words in chain.register_writes}
    for value, (call, edge) in enumerate(
        [("show", 1), ("show", 8), ("open_channels", 1), ("open_channels", 4)]
    ):
        press_ctrl_c(stage, call, edge)
        assert (chain.mode, stage.bench.pin(LE).level) == ("normal", 0)
        if chip == "MBI5252":
            pulses = []
            chain.gclk.add_listener(pulses.append)
            stage.settle()
            assert pulses or not chain.row_lit, "a row is lit with its scan stopped"
        stage.run(f"leds.fill(0); leds[{value}] = leds.max_value; leds.show()")
        stage.settle()
        assert [at for at, light in enumerate(chain.light()) if light] == [value]
    assert {tuple(words) for _, words in chain.register_writes} == asked


@pytest.mark.parametrize(("runtime", "transport"), [on("pico", "PIOTransport")])
@pytest.mark.parametrize("victim", ["bus._machine", "leds._scan._machine"])
def test_a_stopped_state_machine_is_an_error_and_not_a_hang(stage, runtime, transport, victim):
    stage.build("MBI5252", 1, lines=1, driver={"gclk_hz": 4_000_000})
    stage.run(f"{victim}._machine.active(0)")
    with pytest.raises(DeviceError, match=r"OSError.*state machine"):
        stage.run("leds.show()")
    stage.run("try: bus.deinit()\nexcept OSError: pass")
    assert stage.eval("bus._machine, leds._scan._is_started, mbi.ports.owners") == (None, False, {})
    stage.bench.violations.clear()


SOAK = """
    import gc
    from mbi_drivers.panels import Panel
    class Wire:
        def value(self, level=None):
            return 0
    def growth(chip, lanes, frames, **keywords):
        bus = mbi.connect(sdi=[Wire() for _ in range(lanes)], clk=Wire(), le=Wire())
        leds = getattr(mbi, chip)(bus, rext=1000, **keywords)
        size = len(leds) // lanes
        locate = lambda x, y: [x + size * lane for lane in range(3)] if lanes == 3 else x
        display = Panel(leds, size, 1, locate, limit_ma=50 if leds.max_value > 1 else None)
        def frame(number):
            leds[number % size] = 1
            leds.fill(0)
            display.fill(number * 77)
            display.show()
        frame(0)
        gc.collect()
        gc.disable()
        before = gc.mem_alloc()
        for number in range(frames):
            frame(number)
        after = gc.mem_alloc()
        gc.enable()
        return after - before
"""


@pytest.mark.parametrize("runtime", [on("unix")])
@pytest.mark.parametrize(
    "arguments",
    ["'MBI5324', 1, 1000", "'MBI5030', 1, 1000", "'MBI5252', 3, 1000, lines=1, gclk=Wire()"],
)
def test_a_thousand_frames_allocate_nothing(stage, runtime, arguments):
    stage.run(SOAK)
    assert stage.eval(f"growth({arguments})") == 0
