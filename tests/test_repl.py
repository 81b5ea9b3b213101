"""What people type at the REPL either acts, or raises and names the way."""

import inspect

import numpy
import pytest
from kit import CHIPS, build, wire
from rigs import pico
from stage import ROWS, on, pins

import mbi_drivers
from mbi_drivers import Multiplexed, connect
from mbi_drivers.panels import DMG1083, Panel
from mbi_drivers.sim import Bench

everywhere = pytest.mark.parametrize("runtime", [on("cpython"), on("unix")])
NAMES = set(mbi_drivers.__all__)
FULL = 65535


def lit(chain):
    return {channel: value for channel, value in enumerate(chain.values()) if value}


def refusal(stage, statement):
    stage.run(f"said = ''\ntry:\n {statement}\nexcept Exception as error:\n said = repr(error)")
    return stage.eval("said")


def strip(stage, kind="mbi.Panel"):
    """`display` is 4 x 2 RGB pixels on two MBI5030."""
    chain = stage.build("MBI5030", rext=700, driver={"rext": 700})
    locate = "lambda x, y: [12 * y + 3 * x + n for n in range(3)]"
    stage.run(f"display = {kind}(leds, 4, 2, {locate}, gamma=1)")
    return chain


@everywhere
def test_dir_and_import_star_give_the_names(stage, runtime):
    assert set(stage.eval("dir(mbi)")) >= NAMES
    stage.run("names = {}\nexec('from mbi_drivers import *', names)")
    assert set(stage.eval("list(names)")) >= NAMES
    stage.run("from mbi_drivers import DMG1083, MBI5030\nfrom mbi_drivers.panels import tiles")
    assert stage.eval("DMG1083 is tiles.DMG1083 and isinstance(MBI5030, type)")
    assert "MBI5031" in refusal(stage, "from mbi_drivers import MBI5031")


@pytest.mark.xdist_group("pico")
def test_listing_the_package_on_a_pico_loads_nothing():
    pico.skip_without_firmware()
    with pico.Pico() as board:

        def type_in(keys, until):
            board._serial.received.clear()
            board._serial.write(keys)
            board._await_serial(lambda: board._serial.received.endswith(until), 2000)
            return board._serial.received.decode()

        board.run("import mbi_drivers, sys")
        type_in(b"\x02", b">>> ")
        assert set(type_in(b"mbi_drivers.\t", b"\n>>> mbi_drivers.").split()) >= NAMES
        type_in(b"\x03", b">>> ")
        board._enter_raw_repl()
        assert set(board.eval("dir(mbi_drivers)")) >= NAMES
        board.run("from mbi_drivers import *")
        loaded = board.eval("sorted(name for name in sys.modules if 'mbi' in name)")
        assert loaded == ["mbi_drivers", "mbi_drivers.ports"]
        # Listing must leave no stand-in where a class is wanted.
        board.run("from mbi_drivers import MBI5026\nbus = connect(sdi=3, clk=2, le=5)")
        assert board.eval("isinstance(MBI5026(bus), MBI5026)")


@pytest.mark.parametrize("runtime", [on("cpython"), on("unix"), on("pico")])
def test_pixel_takes_every_colour(stage, runtime):
    chain = strip(stage)
    for x, colour in enumerate(("(255, 0, 0)", "[255, 0, 0]", "0xFF0000", "0xF800")):
        stage.run(f"display.pixel({x}, 0, {colour})")
    stage.run("display.show(); display.rotation = 90; display.pixel(1, 3, (0, 0, 255))")
    assert lit(chain) == dict.fromkeys((0, 3, 6, 9), FULL)
    assert stage.eval("display.pixel(1, 3), display.buffer[-2], display.pixel(3, 1)") == (
        31,
        31,
        None,
    )
    assert "0 to 255" in refusal(stage, "display.pixel(0, 0, (256, 0, 0))")


@everywhere
def test_panel_options_act(stage, runtime):
    chain = strip(stage)
    for setting, expected in [
        ("rotation = 0", {4: FULL}),
        ("mirror = True", {7: FULL}),
        ("mirror = False; display.rotation = 180", {19: FULL}),
        ("rotation = 90", {22: FULL}),
        ("colours = 'GRB'", {21: FULL}),
        ("white_balance = (1, 0.5, 1)", {21: FULL / 2}),
        ("brightness = 0.5", {21: FULL / 4}),
    ]:
        stage.run(f"display.{setting}\ndisplay.pixel(1, 0, 0x07E0)\ndisplay.show()")
        assert lit(chain) == pytest.approx(expected, abs=2), setting
    assert stage.eval("display.width, display.height") == (2, 4)
    stage.run("display.gamma = 2\ndisplay.pixel(1, 0, 21 << 5)\ndisplay.show()")
    assert lit(chain) == pytest.approx({21: FULL / 4 / 9}, abs=2)
    stage.run("display.current_ma = 12")
    assert chain.current_ma()[0] == pytest.approx(12, rel=0.02)
    assert "0, 90, 180 or 270" in refusal(stage, "display.rotation = 45")
    assert stage.eval("display.rotation") == 90


@everywhere
def test_background_reaches_the_driver(stage, runtime):
    stage.build("MBI5252", 1, lines=1)
    stage.run("display = mbi.Panel(leds, 4, 1, lambda x, y: x)")
    # Neither runtime has machine.Timer: the driver's refusal shows that it was asked.
    said = refusal(stage, "leds.background = True")
    assert "refresh" in said
    assert refusal(stage, "display.background = True") == said
    assert stage.eval("display.background") is False


@everywhere
@pytest.mark.parametrize("chip", ["MBI5030", "MBI5252"])
def test_brightness_scales_pwm_chips(stage, runtime, chip):
    chain = stage.build(chip, 1, lines=1)
    stage.run("leds[3] = 4000\nleds.brightness = 0.25\nleds.show()")
    assert (lit(chain), stage.eval("leds[3]")) == ({3: 1000}, 4000)
    stage.run("leds.brightness = 1\nleds.show()")
    assert lit(chain) == {3: 4000}


@everywhere
def test_a_sign_passes_settings_to_its_chips(stage, runtime):
    chain = stage.build("MBI5039", 1, rext=700, driver={"rext": 700})
    stage.run(f"sign = mbi.Multiplexed(leds, lines=2, address={pins(ROWS[:1])})\nsign.gain = 0.5")
    assert chain.current_ma()[0] == pytest.approx(10, rel=0.03)
    stage.run("sign.current_ma = 30")
    assert chain.current_ma()[0] == pytest.approx(30, rel=0.03)
    for name in ("rext", "vdd", "lines", "address"):
        assert "pass it to the constructor" in refusal(stage, f"sign.{name} = 4")


@everywhere
def test_fields_act_and_fixed_settings_name_the_way(stage, runtime):
    chain = stage.build("MBI5030", 1)
    stage.run("leds.scrambled = False")
    assert chain.fields()[0]["plain_pwm"] == 1
    for name in ("gclk_hz", "bits", "rext", "chips"):
        assert "pass it to the constructor" in refusal(stage, f"leds.{name} = 12")
    assert "pass it to connect()" in refusal(stage, "bus.baudrate = 1000")


@everywhere
def test_a_chip_without_gain_says_so(stage, runtime):
    stage.build("MBI5169")
    for name in ("gain", "current_ma"):
        assert "MBI5169 has no gain: use brightness" in refusal(stage, f"leds.{name} = 0.5")


@everywhere
def test_colour_forms(stage, runtime):
    chain = strip(stage)
    for colour in ("0xFF0000", "(255, 0, 0)", "[255, 0, 0]", "0xF800"):
        stage.run(f"display.fill(0)\ndisplay.fill({colour})\ndisplay.show()")
        assert lit(chain) == dict.fromkeys(range(0, 24, 3), FULL)
    assert stage.eval("display.rgb(0xFF8000), display.rgb((255, 128, 0))") == (0xFC00, 0xFC00)
    for call in (
        "hline(0, 0, 2, %s)",
        "vline(0, 0, 2, %s)",
        "line(0, 0, 1, 1, %s)",
        "rect(0, 0, 2, 2, %s)",
        "fill_rect(0, 0, 2, 2, %s)",
        "ellipse(1, 1, 2, 2, %s, True)",
        "poly(0, 0, array('h', (0, 0, 3, 0, 0, 1)), %s)",
        "text('H', -1, -3, %s)",
    ):
        drawn = []
        for colour in ("0xFC00", "0xFF8000", "(255, 128, 0)"):
            stage.run(f"display.fill(0)\ndisplay.{call % colour}")
            drawn.append(stage.eval("bytes(display.buffer)"))
        assert any(drawn[0]) and drawn == drawn[:1] * 3, call
    stage.run("display.fill(0)\ndisplay.text('H', -1, -3)\ndisplay.show()")
    assert set(lit(chain).values()) == {FULL} and len(lit(chain)) % 3 == 0


def test_numpy_colours():
    display = Panel(build("MBI5030").leds, 1, 1, lambda x, y: 0)
    assert display.rgb(*numpy.array([255, 128, 0], "uint8")) == 0xFC00


@everywhere
def test_printing_a_driver(stage, runtime):
    stage.build("MBI5030", rext=700, driver={"rext": 700})
    assert stage.eval("str(leds)") == "<MBI5030, 2 chips, 20.4 mA>"


def tile(kind=DMG1083, **keywords):
    chain = Bench().add_panel("DMG1083").chain
    return kind(connect(**chain.bus_pins), gclk=chain.gclk, address=chain.row_pins, **keywords)


def sign(kind=Multiplexed):
    rig = build("MBI5039", driver={"rext": 700})
    return kind(rig.leds, lines=2, address=[rig.bench.pin("A")])


@pytest.mark.parametrize("name", [*CHIPS, "bus", "sign", "tile"])
def test_no_argument_can_be_assigned_in_vain(name):
    makers = {"bus": lambda: build("MBI5026").bus, "sign": sign, "tile": tile}
    made = makers[name]() if name in makers else build(name).leds
    names = set(inspect.signature(type(made)).parameters) - {"bus", "driver", "options"}
    if name == "tile":
        names |= {"gamma", "brightness", "white_balance", "limit_ma", "colours", "rotation"}
        names |= {"tiles", "current_ma"}
    elif name != "bus":
        names |= {"brightness", "gain", "current_ma", "lanes", "lines", "chips"}
    for each in names:
        with pytest.raises((AttributeError, TypeError, ValueError)):
            setattr(made, each, "nonsense")


SUBCLASS = """
def subclass(base, before, after):
    class Mine(base):
        def __init__(self, *args, **keywords):
            for name, value in before.items():
                setattr(self, name, value)
                assert getattr(self, name) == value, name
            super().__init__(*args, **keywords)
            for name, value in after.items():
                setattr(self, name, value)
                assert getattr(self, name) == value, name

    return Mine
"""


@everywhere
@pytest.mark.parametrize("chip", ["MBI5026", "MBI5030", "MBI5252"])
def test_subclasses_of_drivers(stage, runtime, chip):
    chain = stage.build(chip, lines=1)
    before = {"chips": 2, "rext": None, "lines": 1, "bits": 14, "multiplier": False, "name": "a"}
    before |= {"brightness": 1} if chip != "MBI5026" else {}
    after = {"chips": 2, "width": 8, "height": 4, "rotation": 90, "brightness": 1}
    stage.run(SUBCLASS + f"Mine = subclass(mbi.{chip}, {before}, {after})")
    stage.run(stage.source.replace(f"mbi.{chip}", "Mine"))
    stage.run("leds.owner = 'me'\nleds[20] = 1\nleds.show()")
    assert lit(chain) == {20: 1}
    assert stage.eval("len(leds), leds.owner, leds.name") == (32, "me", "a")


DIAMOND = """
class A(mbi.MBI5030):
    pass
class B(mbi.MBI5030):
    shown = 0
    def show(self):
        B.shown += 1
        super().show()
class C(A, B):
    pass
"""


@everywhere
def test_a_users_class_is_left_as_it_was_written(stage, runtime):
    stage.build("MBI5030")
    stage.run(DIAMOND + "names = sorted(A.__dict__)")
    stage.run(stage.source.replace("mbi.MBI5030", "A"))
    assert stage.eval("sorted(A.__dict__) == names")
    if runtime == "cpython":  # MicroPython searches depth first, and so never reaches B
        stage.run(stage.source.replace("mbi.MBI5030", "C") + "\nleds.show()")
        assert stage.eval("B.shown") == 1


@everywhere
def test_subclasses_of_panels(stage, runtime):
    before = {"width": 4, "rotation": 0, "gamma": 1, "tiles": (1, 1), "current_ma": 5}
    before |= {"background": 0x001F}
    after = {"width": 3, "height": 2, "rotation": 0, "brightness": 1, "title": "mine"}
    stage.run(SUBCLASS)
    chain = strip(stage, f"subclass(mbi.Panel, {before}, {after})")
    stage.run("display.pixel(3, 1, display.background)\ndisplay.show()")
    assert lit(chain) == {23: FULL}
    assert stage.eval("display.width, display.height, display.title") == (3, 2, "mine")


def test_subclasses_of_buses_signs_and_tiles():
    names = {}
    exec(SUBCLASS, names)
    subclass = names["subclass"]
    kind = subclass(mbi_drivers.BitBangTransport, {"baudrate": 5000, "sdi": 1}, {"lanes": 1})
    assert kind(**wire("MBI5026")[1].bus_pins, baudrate=2000).baudrate == 2000
    assert sign(subclass(Multiplexed, {"lines": 2, "gain": 1}, {"lines": 2})).lines == 2
    kind = subclass(DMG1083, {"rext": 2000, "rotation": 90}, {"rext": 2000, "background": 7})
    assert tile(kind, rext=2000, rotation=90).rotation == 90
