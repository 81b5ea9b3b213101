import pytest
from kit import show

from mbi_drivers import WiringError
from mbi_drivers.sim import Bench


@pytest.mark.parametrize(
    ("field", "value", "word"),
    [
        ("separate_latch", True, 0x82AC),
        ("scrambled", False, 0x12AC),
        ("counter_reset", True, 0x0AAC),
        ("manual_sync", True, 0x06AC),
        ("gain_code", 0xC0, 0x0300),
        ("thermal_protection", True, 0x02AE),
        ("gclk_timeout", False, 0x02AD),
    ],
)
def test_fields(make, field, value, word):
    rig = make("MBI5030")
    assert rig.leds.read_config() == [0x02AC] * 2
    rig.leds.configure(**{field: value})
    assert rig.leds.read_config() == rig.chain.registers() == [word] * 2
    assert show(rig.leds) == rig.chain.values()


def test_twelve_bits(make):
    rig = make("MBI5030", driver={"bits": 12})
    assert (rig.leds.max_value, rig.chain.registers()) == (4095, [0x22AC] * 2)
    assert show(rig.leds) == rig.chain.values()


def test_loading_modes(make):
    rig = make("MBI5030")
    for separate, counts in ((True, [0] * 16 + [2]), (False, [0] * 15 + [2])):
        rig.leds.configure(separate_latch=separate)
        rig.chain.commands.clear()
        rig.leds.fill(7)
        rig.leds.show()
        assert [command.count for command in rig.chain.commands] == counts


def test_counter_reset(make):
    rig = make("MBI5030")
    rig.leds.reset_counter()
    assert rig.chain.commands[-1].count == 12
    assert rig.chain.registers() == [0x0AAC] * 2


def test_gclk_is_pwm_that_starts_after_a_dark_frame(make):
    rig = make("MBI5030", bench=Bench(record=True), driver={"gclk_hz": 8_000_000})
    wave = rig.chain.gclk.wave
    assert (wave.hz, wave.duty) == (8_000_000, pytest.approx(0.5, abs=1e-4))
    assert wave.start_ns > rig.chain.commands[-1].time_ns
    rig.leds.deinit()
    assert (rig.chain.gclk.wave, rig.chain.gclk.level) == (None, 0)


@pytest.mark.parametrize(("vdd", "limit"), [(5, 33_000_000), (3.3, 20_000_000)])
def test_gclk_limit(make, vdd, limit):
    make("MBI5030", driver={"gclk_hz": limit, "vdd": vdd})
    with pytest.raises(ValueError, match="gclk_hz"):
        make("MBI5030", driver={"gclk_hz": limit + 1, "vdd": vdd})


def test_gclk_from_outside(make):
    rig = make("MBI5030", gclk=None)
    rig.leds[1] = 65535
    rig.leds.show()
    assert rig.chain.light()[1] == 1


def test_gclk_on_a_pin_without_pwm_is_clocked_by_refresh(make):
    class Plain:
        def value(self, level):
            rises.append(level)
            bench.pin("GCLK").value(level)

    bench, rises = Bench(), []
    make("MBI5030", bench=bench, driver={"gclk": Plain(), "bits": 12}).leds.refresh(2)
    assert sum(rises) == 2 * 4096


@pytest.mark.parametrize(("timeout", "light"), [(True, 0), (False, 1)])
def test_gclk_timeout(make, timeout, light):
    rig = make("MBI5030")
    rig.leds.configure(gclk_timeout=timeout)
    rig.leds[0] = 65535
    rig.leds.show()
    rig.chain.gclk.stick(0)
    rig.bench.wait_us(1_500_000)
    assert rig.chain.light()[0] == light


def test_thermal_flag_and_protection(make):
    rig = make("MBI5030", 3)
    rig.leds.fill(65535)
    rig.leds.show()
    assert rig.leds.overheated_chips() == []
    rig.chain.inject("overheat", 1)
    rig.leds.configure(thermal_protection=True)
    assert rig.leds.overheated_chips() == [1]
    assert rig.chain.light()[::16] == [1, 0.25, 1]


@pytest.mark.parametrize(
    ("move", "word"), [(lambda w: w >> 1, "late"), (lambda w: w << 1, "early")]
)
def test_a_shifted_read_back_says_so(make, move, word):
    rig = make("MBI5030")
    answer = rig.chain._answer
    rig.chain._answer = lambda words: answer([move(each) for each in words])
    with pytest.raises(WiringError, match=rf"shifted by one bit \({word}\)"):
        rig.leds.read_config()


def test_an_open_led_is_found(make):
    rig = make("MBI5030")
    rig.chain.inject("open", 19)
    assert rig.leds.open_channels() == [19]
