import pytest
from kit import MBI5037_COMMANDS, show, wire
from rigs.exposure import Exposure
from stage import CLK, LE, OE, on, pins

import mbi_drivers as mbi
from mbi_drivers import WiringError, connect
from mbi_drivers.chips.questions import SAFE_WORDS
from mbi_drivers.sim import BinaryRows


def test_it_asks_with_the_words_that_are_safe_under_any_command():
    from mbi_drivers.chips import mbi5037  # here, so that `make mutate` can change it

    assert (mbi5037._FIRST, mbi5037._SECOND) == SAFE_WORDS


@pytest.mark.parametrize(
    ("field", "value", "word"),
    [
        ("short_threshold", 0.33, 0x0800),
        ("short_threshold", 0.45, 0x4800),
        ("short_threshold", 0.58, 0x8800),
        ("short_threshold", 0.73, 0xC800),
        ("zero_power", True, 0x6800),
        ("detection_current", 0.1, 0x4000),
        ("detection_current", 0.5, 0x4800),
        ("detection_current", "rext", 0x4C00),
        ("timed_by_oe", True, 0x4A00),
    ],
)
def test_fields(make, field, value, word):
    rig = make("MBI5037")
    assert rig.leds.read_config() == [0x4800] * 2
    rig.leds.configure(**{field: value})
    assert rig.leds.read_config() == rig.chain.registers() == [word] * 2


@pytest.mark.parametrize(
    ("model", "fields"),
    [
        ({}, {}),
        ({}, {"timed_by_oe": True}),
        ({}, {"zero_power": True}),
        ({}, {"zero_power": True, "timed_by_oe": True}),
        ({"oe": None}, {}),
    ],
)
def test_every_detection_in_every_mode(make, model, fields):
    rig = make("MBI5037", 3, **model)
    rig.leds.configure(**fields)
    rig.leds[0] = 1  # the other two chips are dark, and so in 0-power mode where it is on
    rig.leds.show()
    registers = rig.chain.registers()
    for fault, index in (("leak", 5), ("leak", 40), ("open", 40), ("open", 17), ("short", 33)):
        rig.chain.inject(fault, index)
    rig.chain.inject("overheat", 2)
    assert rig.leds.leaky_channels() == [5, 40]
    assert rig.leds.open_channels() == [17]
    assert rig.leds.short_channels() == [33]
    assert rig.leds.overheated_chips() == [2]
    assert rig.chain.light() == [1] + [0] * 47
    assert rig.chain.registers() == registers


def test_zero_power_comes_and_goes_with_the_picture(make):
    rig = make("MBI5037")
    rig.leds.configure(zero_power=True)
    assert not rig.chain.ever_lit
    assert rig.chain.mode == "zero-power"
    assert show(rig.leds) == rig.chain.light()
    assert rig.chain.mode == "normal"
    start = rig.bench.now
    assert show(rig.leds, 2) == rig.chain.light()
    assert rig.bench.now - start < 1e6, "no chip woke, so there is nothing to wait for"


def test_sleep_and_wake(make):
    rig = make("MBI5037")
    values = show(rig.leds)
    rig.leds.sleep()
    rig.leds.sleep()
    assert (rig.chain.mode, any(rig.chain.light())) == ("sleep", False)
    for call in (rig.leds.show, rig.leds.open_channels, rig.leds.configure):
        with pytest.raises(RuntimeError, match="wake"):
            call()
    rig.leds.wake()
    assert rig.chain.light() == values


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("leaky_channels", "leakage"),
        ("overheated_chips", "thermal"),
        ("sleep", "sleep"),
        ("wake", "wake"),
    ],
)
def test_an_unknown_count_sends_nothing(make, call, name):
    rig = make("MBI5037", commands=None)
    writes = rig.bench.writes
    with pytest.raises(ValueError, match=f"find_commands.*commands={{'{name}'"):
        getattr(rig.leds, call)()
    assert rig.bench.writes == writes


def test_without_a_leakage_count_leaks_show_as_open(make):
    rig = make("MBI5037", commands=None)
    rig.chain.inject("leak", 3)
    rig.chain.inject("open", 4)
    assert rig.leds.open_channels() == [3, 4]


def test_known_counts_can_be_overridden(make):
    other = {"latch": 1, "open": 8, "short": 10, "write_config": 11, "read_config": 12}
    rig = make("MBI5037", commands=MBI5037_COMMANDS | other)
    rig.chain.inject("open", 4)
    assert show(rig.leds) == rig.chain.values()
    assert (rig.leds.open_channels(), rig.leds.read_config()) == ([4], [0x4800] * 2)


@pytest.mark.parametrize("field", ["zero_power", "timed_by_oe"])
def test_modes_that_need_oe(make, field):
    with pytest.raises(WiringError, match="oe="):
        make("MBI5037", oe=None).leds.configure(**{field: True})


def sent(chain):
    return {each.count for each in chain.commands}


def test_without_sdo_only_the_counts_that_a_call_needs_are_sent(make):
    rig = make("MBI5037", sdo=None, commands=None, rows=BinaryRows(("A",)))
    sign = mbi.Multiplexed(rig.leds, lines=2, address=rig.chain.row_pins)
    show(sign)
    sign.recover()
    with sign.dark():
        mbi.self_test(sign)
    assert sent(rig.chain) == {0}
    rig.leds.configure(short_threshold=0.73)
    rig.chain.power_cycle()
    sign.recover()
    assert (sent(rig.chain), rig.chain.registers()) == ({0, 4}, [0xC800] * 2)


def test_a_hub75_panel_sends_only_latches(mbi_bench):
    chain = mbi_bench.add_hub75(16, 4, chip="MBI5037").chain
    bus = connect(**chain.bus_pins)
    display = mbi.HUB75(bus, 16, 4, chip="MBI5037", oe=chain.oe, address=chain.row_pins)
    display.show()
    display.recover()
    assert sent(chain) == {0}


def test_a_loose_sdo_puts_the_check_off():
    _, chain, keywords = wire("MBI5037", commands={"read_config": 8, "thermal": 5})
    chain.bus_pins["sdo"].stick(1)
    leds = mbi.MBI5037(connect(**chain.bus_pins), 2, oe=keywords["oe"])
    assert show(leds) == chain.light()
    assert sent(chain) == {0}
    chain.bus_pins["sdo"].stick(None)
    with pytest.raises(WiringError, match="count 5"):
        leds.configure(short_threshold=0.73)
    assert 4 not in sent(chain)
    assert chain.light() == list(leds)


INFERRED = {"latch": 0, "open": 1, "short": 2, "write_config": 4, "read_config": 5}


@pytest.mark.parametrize("shifts_asleep", [False, True])
@pytest.mark.parametrize(
    ("name", "truth"),
    [
        *[(name, "sleep") for name in INFERRED],
        *[(name, "wake") for name in INFERRED if name != "latch"],
        *[(name, "thermal") for name in ("latch", "write_config", "read_config")],
    ],
)
def test_with_sdo_a_wrong_guess_raises(name, truth, shifts_asleep):
    count = INFERRED[name]
    _, chain, _ = wire("MBI5037", commands={name: 12, truth: count})
    chain.shifts_asleep = shifts_asleep
    with pytest.raises(WiringError, match=r"does not act as .* find_commands") as error:
        leds = mbi.MBI5037(connect(**chain.bus_pins), 2, oe=chain.oe)
        leds.open_channels(), leds.short_channels()
    if (name, truth, shifts_asleep) != ("latch", "sleep", True):  # that looks like a dead read
        assert f"count {count} " in str(error.value)
    assert name != "read_config" or 4 not in sent(chain)
    assert not chain.ever_lit


def test_with_sdo_the_register_of_an_earlier_program_is_reset(make):
    rig = make("MBI5037", commands=None)
    rig.leds.configure(chip=1, zero_power=True)
    mbi.MBI5037(rig.bus, 2, oe=rig.chain.oe)
    assert rig.chain.registers() == [0x4800] * 2


def test_a_known_wake_undoes_a_wrong_guess_which_is_not_sent_again():
    _, chain, _ = wire("MBI5037", commands={"open": 12, "sleep": 1, "wake": 9})
    leds = mbi.MBI5037(connect(**chain.bus_pins), 2, oe=chain.oe, commands={"wake": 9})
    values = show(leds)
    with pytest.raises(WiringError, match="count 1"):
        leds.open_channels()
    assert chain.light() == values
    with pytest.raises(ValueError, match="find_commands"):
        leds.open_channels()


@pytest.mark.parametrize("model", [{}, {"oe": None}])
def test_every_led_open_is_no_wrong_guess(make, model):
    rig = make("MBI5037", 1, commands=None, **model)
    for channel in range(16):
        rig.chain.inject("open", channel)
    assert rig.leds.open_channels() == list(range(16))


def test_an_inferred_count_gives_way_to_one_that_is_known():
    bench, chain, _ = wire("MBI5037", commands={"write_config": 12, "sleep": 4, "wake": 9})
    leds = mbi.MBI5037(connect(**chain.bus_pins), 2, oe=chain.oe, commands={"sleep": 4, "wake": 9})
    assert show(leds) == chain.light()
    for call in (leds.configure, leds.read_config):
        with pytest.raises(ValueError, match="find_commands"):
            call()
    assert sent(chain) == {0, 9}
    bench.assert_clean()


@pytest.mark.parametrize("commands", [{"sleep": 0}, {"sleep": 7, "wake": 7}])
def test_counts_that_cannot_both_be_right(make, commands):
    with pytest.raises(ValueError, match="same count"):
        make("MBI5037", driver={"commands": commands})


@pytest.mark.parametrize("kind", ["Multiplexed", "Greys"])
def test_a_short_test_waits_for_the_row_before_to_discharge(make, kind):
    rig = make("MBI5037", 1, rows=BinaryRows(("A",)))
    sign = getattr(mbi, kind)(rig.leds, lines=2, address=rig.chain.row_pins)
    rig.chain.discharge_us = 5000
    rig.chain.inject("short", 2)
    rig.chain.inject("short", 19)
    show(sign)
    assert 19 not in sign.short_channels()
    assert {each.rule for each in rig.bench.violations} == {"detection-row-change"}
    rig.bench.violations.clear()
    sign.discharge_us = 5000
    assert sign.short_channels() == [2, 19]
    start = rig.bench.now
    sign.open_channels()
    assert rig.bench.now - start < 5e6
    with pytest.raises(ValueError, match="discharge_us"):
        sign.discharge_us = -1


@pytest.mark.parametrize(
    ("runtime", "transport", "chips", "latch"),
    [
        on("cpython", "BitBangTransport", 1, 15),
        on("cpython", "BitBangTransport", 2, 16),
        on("pico", "PIOTransport", 1, 15, slow=True),
        on("pico", "PIOTransport", 2, 16, slow=True),
        on("esp32", "BitBangTransport", 1, 15, slow=True),
    ],
)
def test_greys_on_another_latch_count(stage, runtime, transport, chips, latch):
    table = INFERRED | {"latch": latch}
    chain = stage.wire("MBI5037", chips)
    chain._names = {count: name for name, count in table.items()}
    stage.run(
        f"bus = mbi.{transport}(sdi={stage.sdi}, clk={pins(CLK)}, le={pins(LE)}, "
        f"baudrate={250_000 if runtime == 'esp32' else 4_000_000})\n"
        f"leds = mbi.Greys(mbi.MBI5037(bus, {chips}, oe={pins(OE)}, commands={table}), bits=4)"
    )
    values = [7 * n % 16 for n in range(16 * chips)]
    stage.show(values)
    if stage.is_emulated:
        exposure = Exposure(stage.bench, chain, OE)
        light = exposure.shares(exposure.watch(stage.device))
    else:
        light = chain.light()
    assert [round(15 * each / max(light)) for each in light] == values


def test_greys_refuse_a_latch_as_long_as_the_lane(make):
    with pytest.raises(ValueError, match="two chips"):
        mbi.Greys(make("MBI5037", 1, commands=INFERRED | {"latch": 16}).leds)
