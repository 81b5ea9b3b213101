"""Board scripts on a PC."""

import sys
import time

import pytest

import mbi_drivers
from mbi_drivers import ports
from mbi_drivers.cli.runner import Fault, Stop, run_script, run_source
from mbi_drivers.ports.generic import object_pin
from mbi_drivers.sim.chips import CHIPS

BUS = "import time, machine, mbi_drivers as mbi\nbus = mbi.connect(sdi=0, clk=1, le=2, sdo=3)\n"
CHAIN = BUS + "leds = mbi.MBI5030(bus, 2, gclk=4)\n"


def run(source, **options):
    result = run_source(source, **options)
    result.bench.assert_clean()
    return result


@pytest.mark.parametrize("chip", [name for name in CHIPS if hasattr(mbi_drivers, name)])
def test_every_chip_gets_its_model(chip):
    pins = {"grey": "gclk=4", "scan": "gclk=4, lines=2, address=[5]"}.get(
        CHIPS[chip].family, "oe=4"
    )
    result = run(f"{BUS}leds = mbi.{chip}(bus, 2, {pins})\nleds[3] = leds.max_value\nleds.show()")
    assert [chain.name for chain in result.bench.chains] == [chip]
    assert result.picture.lit() == {(1, 0) if chip == "MBI5324" else (3, 0)}
    assert result.frames == 1


def test_models_take_the_drivers_options():
    result = run(
        BUS + "leds = mbi.MBI5037(bus, oe=4, rext=1000, vdd=3.3, commands={'thermal': 9})\n"
        "hot = leds.overheated_chips()",
        faults=[Fault("overheat", 0)],
    )
    assert result.names["hot"] == [0]
    assert result.bench.chains[0].current_ma()[0] == pytest.approx(result.names["leds"].current_ma)
    script = "leds = mbi.MBI5324(bus, order=range(24))\nleds[1] = 1\nleds.show()"
    assert run(BUS + script).picture.rows[0][0] == (0, 1, 0)


@pytest.mark.parametrize(
    "address", ["(5, 6)", "mbi.OneHotRows((5, 6, 7, 8))", "mbi.ShiftRows(clock=5, data=6)"]
)
def test_multiplexed_sign(address):
    result = run(
        f"""{BUS}
from mbi_drivers.panels import Panel
rows = mbi.Multiplexed(mbi.MBI5039(bus, oe=4), lines=4, address={address})
sign = Panel(rows, 16, 4, lambda x, y: 16 * y + 15 - x)
sign.pixel(2, 3, 0xFFFF)
sign.show()
broken = sign.broken_leds()""",
        faults=[Fault("open", (9, 2, "mono"))],
    )
    assert len(result.bench.chains) == 1
    assert result.picture.lit() == {(2, 3)}
    assert result.names["broken"] == [(9, 2, "mono")]


@pytest.mark.parametrize(
    ("made", "later", "lit", "broken"),
    [
        ("", "sign.rotation = 90", (7, 1), (0, 7)),
        ("", "sign.mirror = True", (6, 0), (7, 0)),
        ("rotation=180", "sign.rotation = 0", (6, 1), (7, 1)),
    ],
)
def test_a_panel_stays_where_it_hangs_and_its_picture_turns(made, later, lit, broken):
    frames = []
    result = run(
        f"""{BUS}
sign = mbi.Panel(mbi.MBI5039(bus, oe=4), 8, 2, lambda x, y: 8 * y + x, {made})
sign.pixel(1, 0, 0xFFFF)
sign.show()
{later}
sign.driver.show()
sign.show()
broken = sign.broken_leds()""",
        faults=[Fault("open", (0, 0, "mono"))],
        on_frame=frames.append,
    )
    assert [frame.picture.lit() for frame in frames] == [{(1, 0)}, {(1, 0)}, {lit}]
    assert [len(row) for row in result.picture.rows] == [8, 8]
    assert result.names["broken"] == [(*broken, "mono")]


def test_two_chains_stack_and_a_replaced_one_goes():
    result = run(
        CHAIN + "leds = mbi.MBI5169(bus)\n"
        "other = mbi.MBI5026(mbi.SPITransport(sdi=10, clk=11, le=12, spi=machine.SPI(1)))\n"
        "leds[1] = other[15] = 1\nleds.show()\nother.show()"
    )
    assert [chain.name for chain in result.bench.chains] == ["MBI5169", "MBI5026"]
    assert result.picture.lit() == {(1, 0), (15, 2)}


def test_frame_limit_passes_the_scripts_handlers_and_keeps_the_picture():
    frames = []
    script = """
with leds:
    for n in range(32):
        try:
            leds[n] = 65535
            leds.show()
            leds.open_channels()
            time.sleep(60)
        except Exception:
            pass"""
    result = run(CHAIN + script, frames=3, on_frame=frames.append)
    assert [(frame.number, frame.time_ns // 10**9) for frame in frames] == [
        (1, 0),
        (2, 60),
        (3, 120),
    ]
    assert len(result.picture.lit()) == 3
    assert not any(result.bench.chains[0].light())


def test_callback_can_stop_the_run():
    def stop(frame):
        raise Stop

    assert run(CHAIN + "while True: leds.show()", on_frame=stop).frames == 1


@pytest.mark.parametrize("idle", ["time.sleep_ms(7)", "time.ticks_ms()", "machine.idle()"])
def test_time_limit_ends_a_script_that_shows_nothing(idle):
    assert run(f"{BUS}while True: {idle}", seconds=0.1).bench.now == 10**8


def test_timers_fire_on_virtual_time():
    script = """
from machine import Timer
ticks, once = [], []
timer = Timer(period=1000, callback=lambda t: ticks.append(time.ticks_ms()))
Timer(mode=Timer.ONE_SHOT, freq=2, callback=once.append)
time.sleep(3.5)
timer.deinit()
time.sleep(3600)"""
    names = run(BUS + script).names
    assert (names["ticks"], len(names["once"])) == ([1000, 2000, 3000], 1)


def test_background_scan_makes_a_long_sleep_cheap():
    script = "leds = mbi.MBI5252(bus, lines=1, gclk=4)\nleds.background = True\n"
    awake, asleep = (run(BUS + script + end).bench.writes for end in ("", "time.sleep(3600)"))
    assert 1000 < asleep - awake < 3000


def test_asyncio():
    script = """
import asyncio
async def main():
    while True:
        leds.show()
        await asyncio.sleep_ms(60_000)
asyncio.run(main())"""
    assert run(CHAIN + script, seconds=150).frames == 3


def test_circuitpython_pins_and_pwm():
    script = """
import board, digitalio, mbi_drivers as mbi
le = digitalio.DigitalInOut(board.SCK)
leds = mbi.MBI5169(mbi.connect(sdi=board.D0, clk=board.GP1, le=le), oe=board.IO4)
leds[0], leds.brightness = 1, 0.25
leds.show()"""
    assert run(script).picture.rows[0][0][0] == pytest.approx(0.25, abs=0.001)


def test_violations_are_returned():
    result = run_source(CHAIN + "machine.Pin(2).on()\nmachine.Pin(2).off()\nleds.show()")
    assert "latch-count" in {violation.rule for violation in result.violations}


def test_board_has_two_names_and_a_failed_run_leaves_nothing(tmp_path):
    (tmp_path / "mine.py").write_text(CHAIN)
    (tmp_path / "helper.py").write_text("import machine")
    script = tmp_path / "main.py"
    script.write_text("import helper, wiring, mine\nassert mine is wiring\nraise KeyError('mine')")
    names = ("time", "machine", "board", "wiring", "mine", "helper", "asyncio", "framebuf")

    def state():
        modules = [
            sys.modules.get(name) for name in (*names, "mbi_drivers.ports.generic.machine_pin")
        ]
        hooks = (mbi_drivers.MBI5030._open, object_pin.time, mbi_drivers.SPITransport)
        return modules, hooks, dict(ports.owners), list(sys.path), list(sys.meta_path)

    before = state()
    with pytest.raises(KeyError, match="mine"):
        run_script(script, board=tmp_path / "mine.py")
    assert state() == before


def test_a_library_that_kept_the_stand_in_gets_real_time_back():
    assert run("import time").names["time"].sleep is time.sleep


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"faults": [Fault("open", 32)]}, ValueError, "from 0 to 31"),
        ({"faults": [Fault("melted", 0)]}, ValueError, "no fault 'melted'"),
        ({"faults": [Fault("open", (0, 0, "blue"))]}, ValueError, "no blue LED"),
        ({"frames": 0}, ValueError, "above 0"),
        ({"board": "nowhere.py"}, FileNotFoundError, "nowhere.py"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        run_source(CHAIN, **options)
