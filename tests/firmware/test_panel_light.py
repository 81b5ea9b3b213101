"""Every setting of a HUB75 panel, by the light at an emulated board's pins.

Nothing here knows how the light is made, so a new back end needs only an entry in BACK_ENDS.
"""

import re

import pytest
from documented_light import along_the_cable, noise, on_the_lanes, plain
from kit import slow_except
from lit_panel import BACK_ENDS, FORMATS, LitPanel, Source

pytestmark = pytest.mark.xdist_group("panel light")

SMALL = (16, 4)
WHITE = (1, 1, 1)
UNDIMMED = {"brightness": 1, "white_balance": WHITE}
REXT = 2000
MBI5124_MA = 1230 * 15 / REXT
SMALL_WHITE_MA = 6 * 16 * MBI5124_MA  # every output is on, whichever line is lit
LOW_GAIN = pytest.approx(0.24, abs=0.006)  # half a step


def pytest_generate_tests(metafunc):
    test = metafunc.function.__name__
    names = [name for name, each in BACK_ENDS.items() if re.search(each.tests, test)]
    metafunc.parametrize("back_end", slow_except(names, "pico"), indirect=True, scope="module")


@pytest.fixture(scope="module")
def back_end(request):
    pins = BACK_ENDS[request.param]
    with pins.boot() as board:
        yield board, pins


@pytest.fixture
def panel(back_end):
    """Makes one `LitPanel`."""
    made = []

    def make(size=SMALL, **arguments):
        made.append(LitPanel(*back_end, size, **arguments))
        return made[0]

    yield make
    for each in made:
        each.close()


def flat(picture):
    return [part for row in picture for pixel in row for part in pixel]


def full_light(lit):
    """That of an LED which nothing dims. The settings are put back."""
    before = {name: lit.settings.get(name, usual) for name, usual in UNDIMMED.items()}
    lit.change(**UNDIMMED)
    lit.show(plain(*lit.size, WHITE), "show")
    full = max(lit.light().shares)
    lit.change(**before)
    return full


def check(lit, *methods, seed=1):
    """Show noise, and compare every LED with the documents. Returns the last light, from 0 to 1."""
    settings, seen = lit.settings, []
    for method in methods or FORMATS:
        picture = noise(*lit.size, FORMATS[method], seed)
        lit.show(picture, method)
        light = lit.light()
        assert sum(light.shares) == pytest.approx(sum(flat(light.pixels))), "outputs with no LED"
        wanted = along_the_cable(on_the_lanes(picture, **settings), **settings)
        seen.append((method, flat(light.pixels), flat(wanted)))
    is_dimmed = any(settings.get(name, usual) != usual for name, usual in UNDIMMED.items())
    full = full_light(lit) if is_dimmed else max(seen[0][1])
    assert full * lit.chain.lines > 0.5, "white is dim"
    # A level is rounded to the nearest step, and a dimmed pulse to the nearest cycle.
    steps = (0.55 + 0.25 * is_dimmed) / (2 ** settings.get("bits", 8) - 1)
    for method, shares, wanted in seen:
        levels = [share / full for share in shares]
        assert levels == pytest.approx(wanted, abs=steps), method
    return levels


def cases(table, *quick):
    """The keys of a table, as parameters."""
    return pytest.mark.parametrize("case", slow_except(list(table), *quick))


# The picture.


def test_the_defaults_give_eight_bits_with_a_gamma(panel):
    lit = panel(is_watched=True)
    assert not lit.chain.ever_lit
    check(lit)
    assert lit.board.eval("display.bits") == 8


SETTINGS = {
    "brightness": {"brightness": 0.4},
    "brightness, very low": {"brightness": 0.05, "gamma": 1},
    "brightness at 5 bits": {"brightness": 0.5, "bits": 5},
    "white_balance": {"white_balance": (0.9, 0.6, 0.3)},
    "gamma 1": {"gamma": 1},
    "gamma 0.5": {"gamma": 0.5},
    "gamma 3": {"gamma": 3},
    **{f"colours {order}": {"colours": order} for order in ("RBG", "GRB", "GBR", "BRG", "BGR")},
    **{f"rotation {turn}": {"rotation": turn} for turn in (90, 180, 270)},
    **{f"mirror at {turn}": {"rotation": turn, "mirror": True} for turn in (0, 90, 180, 270)},
    "all": {
        "brightness": 0.7,
        "white_balance": (0.5, 1, 0.75),
        "gamma": 1.5,
        "colours": "GBR",
        "rotation": 90,
        "mirror": True,
    },
}
USUAL = UNDIMMED | {"gamma": 2.2, "colours": "RGB", "rotation": 0, "mirror": False}


@cases(SETTINGS, "all")
def test_a_setting_given_to_the_constructor(panel, case):
    check(panel(**SETTINGS[case]))


@cases(SETTINGS, "all")
def test_a_setting_changed_and_changed_back(panel, case):
    changes = dict(SETTINGS[case])
    lit = panel(bits=changes.pop("bits", 8))
    for method in FORMATS:  # so that there are tables to go stale
        lit.show(plain(*SMALL, WHITE), method)
    lit.change(**changes)
    check(lit, "show_rgb", "show")
    lit.change(**{name: USUAL[name] for name in changes})
    check(lit, "show", seed=2)


@pytest.mark.slow
def test_no_brightness_is_no_light(panel):
    lit = panel(brightness=0, is_watched=True)
    lit.show(plain(*SMALL, WHITE), "show")
    lit.board.idle(10)
    assert not lit.chain.ever_lit
    lit.change(brightness=1)
    check(lit, "show")


@pytest.mark.parametrize("bits", slow_except(range(2, 11), 3))
def test_bits(panel, bits):
    lit, top = panel((32, 4), bits=bits, gamma=1), 2**bits - 1
    steps = [level * top for level in check(lit)]
    assert steps == pytest.approx([round(step) for step in steps], abs=0.05)
    assert lit.board.eval("display.bits") == bits


# Where the pixels are.

FOLDS = {
    **{f"number {n}": ((32, 16), {"multiplexing": n}) for n in (0, 1, 2, 3, 4, 8, 11, 17)},
    "number 6": ((32, 32), {"multiplexing": 6}),
    "number 10": ((40, 20), {"multiplexing": 10}),
    "number 20": ((64, 64), {"multiplexing": 20}),
    "tuple": ((16, 8), {"multiplexing": (2, 0, 1), "chain": 2}),
    "function with gaps": (
        (14, 4),
        {"multiplexing": Source("lambda x, y: x + (x > 4)"), "lines": 2, "chain": 2},
    ),
    "function with lines of its own": (
        (8, 12),
        {
            "multiplexing": Source("lambda x, y: (2 - y % 6 // 2, 2 * x + (y + y % 6 // 4) % 2)"),
            "lines": 3,
        },
    ),
}


@cases(FOLDS, "number 3", "tuple", "function with gaps")
def test_a_fold(panel, case):
    size, arguments = FOLDS[case]
    check(panel(size, gamma=1, **arguments), "show_rgb")


LAYOUTS = {
    "chain": {"chain": 3},
    "across": {"tiles": (3, 1)},
    "down": {"tiles": (1, 2)},
    "square": {"tiles": (2, 2)},
    "serpentine": {"tiles": (2, 3), "serpentine": True},
    "serpentine, turned": {"tiles": (2, 2), "serpentine": True, "rotation": 270, "mirror": True},
    "chained and folded": {"tiles": (2, 2), "serpentine": True, "chain": 2, "multiplexing": 11},
}


@cases(LAYOUTS, "serpentine")
def test_tiles_and_chains(panel, case):
    check(panel(gamma=1, **LAYOUTS[case]))


@pytest.mark.slow
def test_serpentine_changed_later(panel):
    lit = panel(gamma=1, tiles=(2, 2))
    for serpentine in (False, True, False):
        lit.change(serpentine=serpentine)
        check(lit, "show")


# Lines that tell each from the others: over 8 for SM5266's groups, and over 16 for pin E.
ROW_DRIVERS = {
    "binary": 18,
    "shift": 5,
    "shift-b-low": 5,
    "sm5266": 18,
    "shift-ab": 5,
    "one-hot": 4,
}


@pytest.mark.parametrize("row_driver", ROW_DRIVERS)
def test_a_row_driver(panel, row_driver):
    check(panel((16, 2 * ROW_DRIVERS[row_driver]), gamma=1, row_driver=row_driver), "show")


@pytest.mark.slow
@pytest.mark.parametrize("row_driver", ROW_DRIVERS)
def test_a_row_driver_from_the_start_and_after_a_pause(panel, row_driver):
    size = 16, 2 * ROW_DRIVERS[row_driver]
    lit = panel(size, gamma=1, row_driver=row_driver, is_watched=True)
    check(lit, "show")
    lit.board.run("display.recover()")
    check(lit, "show", seed=2)


@pytest.mark.slow
@pytest.mark.parametrize("chip", ["MBI5026", "MBI5034", "MBI5037", "MBI5039", "FM6124"])
def test_the_other_chips(panel, chip):
    check(panel(chip=chip, is_watched=True))


@pytest.mark.parametrize("chip", slow_except(["FM6126A", "ICN2038S", "FM6127", "DP3246"], "DP3246"))
def test_chips_that_need_set_up(panel, chip):
    lit = panel((32, 4), chip=chip, is_watched=True)
    check(lit, "show")
    lit.chain.power_cycle()
    lit.board.run("display.recover()")
    lit.bench.violations.clear()  # of chips that came to life in the middle of a scan
    check(lit, "show_rgb")


@pytest.mark.parametrize("brightness", slow_except([0.2, 0.05, 0.02, 0.004], 0.02))
def test_a_dim_picture_keeps_its_hues(panel, brightness):
    lit = panel((64, 16))
    full = full_light(lit)
    picture = plain(64, 16, (0, 0, 0))
    picture[0][:3] = WHITE, (64 / 255,) * 3, (100 / 255, 60 / 255, 160 / 255)
    lit.change(brightness=brightness)
    lit.show(picture, "show_rgb")
    light = lit.light()
    step = min(ns for _, ns, _, _ in light.cycle.pulses) / light.cycle.ns
    white = light.pixels[0][0][0]
    assert white == pytest.approx(full * brightness, rel=0.04)
    assert white / step > min(250, 3500 * brightness) and light.cycle.hz >= 200
    for seen, wanted in zip(light.pixels[0][:3], picture[0]):
        assert seen == pytest.approx([white * part**2.2 for part in wanted], abs=0.6 * step)


# Current.


def is_just_under(milliamps, limit):
    return 0.85 * limit < milliamps <= limit


@pytest.mark.parametrize("method", slow_except(FORMATS, "show"))
def test_limit_ma_dims_only_the_frames_that_would_exceed_it(panel, method):
    lit = panel(rext=REXT, limit_ma=200, gamma=1)
    lit.show(plain(*SMALL, WHITE), method)
    assert is_just_under(lit.mean_ma(), 200)

    picture = noise(*SMALL, FORMATS[method])
    lit.show(picture, method)
    assert is_just_under(lit.mean_ma(), 200)
    light, wanted = flat(lit.light().pixels), flat(picture)
    assert [each / light[0] for each in light] == pytest.approx(wanted, abs=0.02)

    picture = plain(*SMALL, (0, 0, 0))
    picture[1][:2] = WHITE, WHITE
    lit.show(picture, method)
    assert lit.mean_ma() == pytest.approx(2 * 3 * MBI5124_MA / lit.chain.lines, rel=0.03)


@pytest.mark.parametrize("method", slow_except(FORMATS, "show_rgb"))
def test_limit_ma_changed_later(panel, method):
    lit = panel(rext=REXT)
    for limit in (None, 600, 60, None):
        lit.change(limit_ma=limit)
        lit.show(plain(*SMALL, WHITE), method)
        assert is_just_under(lit.mean_ma(), limit or SMALL_WHITE_MA)


@pytest.mark.slow
@pytest.mark.parametrize(
    "others",
    [
        {"brightness": 0.5},
        {"white_balance": (1, 0.2, 0.6), "colours": "BRG"},
        {"tiles": (1, 2), "rotation": 90},
        {"multiplexing": 4},
        {"bits": 6},
    ],
    ids=lambda others: ", ".join(others),
)
def test_limit_ma_with_other_settings(panel, others):
    lit = panel(rext=REXT, limit_ma=300, **others)
    lit.show(plain(*lit.size, (1, 1, 25 / 31)), "show")
    assert is_just_under(lit.mean_ma(), 300)


@pytest.mark.slow
def test_limit_ma_holds_where_shifting_takes_part_of_the_time(panel):
    """The limit counts on LEDs that are lit all the time, and here they are lit for 70 % of it."""
    lit = panel((64, 16), baudrate=4_000_000, rext=REXT, limit_ma=1000)
    lit.show(plain(64, 16, WHITE), "show")
    assert 600 < lit.mean_ma() <= 1000


@pytest.mark.parametrize("bits", slow_except([2, 3, 8], 2))
def test_a_tight_limit_leaves_white_dim_and_not_black(panel, bits):
    lit = panel(rext=REXT, limit_ma=40, bits=bits)
    lit.show(plain(*SMALL, WHITE), "show")
    assert is_just_under(lit.mean_ma(), 40)


def test_a_limit_that_leaves_no_light_says_so_once(panel):
    lit = panel((64, 16), rext=800, limit_ma=1, bits=2)
    assert "limit_ma leaves this picture black" in lit.board.run("display.fill(-1); display.show()")
    assert not lit.board.run("display.show()")


@pytest.mark.slow
def test_estimate_ma_is_what_flows(panel):
    lit = panel(rext=REXT, brightness=0.8, white_balance=(1, 0.5, 0.7))
    lit.show(noise(*SMALL, FORMATS["show"]), "show")
    assert is_just_under(lit.mean_ma(), lit.board.eval("display.estimate_ma()"))


@pytest.mark.parametrize("chip", slow_except(["MBI5034", "MBI5039"], "MBI5039"))
def test_on_off_chips_start_at_a_low_gain_which_can_be_raised(panel, chip):
    lit = panel(chip=chip, rext=700, is_watched=True)
    white_at_gain_1 = 6 * 16 * 610 * 23 / 700
    assert not lit.chain.ever_lit
    lit.show(plain(*SMALL, WHITE), "show")
    assert lit.mean_ma() / white_at_gain_1 == LOW_GAIN
    lit.change(gain=1)  # at once, with no show()
    assert lit.mean_ma() == pytest.approx(white_at_gain_1, rel=0.03)


@pytest.mark.slow
def test_limit_ma_follows_a_gain_that_is_given_and_then_changed(panel):
    lit = panel(chip="MBI5039", rext=700, gain=0.75, limit_ma=2000, is_watched=True)
    lit.show(plain(*SMALL, WHITE), "show")
    assert lit.mean_ma() == pytest.approx(0.75 * 6 * 16 * 610 * 23 / 700, rel=0.04)
    lit.change(gain=2)
    lit.show(plain(*SMALL, WHITE), "show")
    assert is_just_under(lit.mean_ma(), 2000)


# Scan chips, which make their own greys.

SCAN = {"baudrate": 4_000_000, "gclk_hz": 1_000_000, "rext": REXT, "is_watched": True}


def show_white(lit):
    assert not lit.chain.ever_lit
    lit.board.run("display.fill(0xFFFF); display.show()")
    lit.board.run_until(lambda: min(lit.chain.light()) == 1, 100, poll_us=2000)
    lit.bench.assert_clean()


@pytest.mark.parametrize("chip", slow_except(["MBI5153", "MBI5252"], "MBI5153"))
def test_scan_chips_start_at_a_low_gain(panel, chip):
    lit = panel(chip=chip, **SCAN)
    show_white(lit)
    assert [ma * REXT / (610 * 24) for ma in set(lit.chain.current_ma())] == [LOW_GAIN]


@pytest.mark.parametrize("lines", slow_except([20, 21], 21))
def test_mbi5153_has_double_refresh_over_20_lines(panel, lines):
    """The multiplier halves a line's 513 pulses, and double refresh halves them again."""
    lit = panel((16, 2 * lines), chip="MBI5153", **SCAN)
    show_white(lit)
    rises, at_row_changes = [], []
    lit.chain.gclk.add_listener(rises.append)
    lit.chain.row_pins[1].add_listener(lambda _: at_row_changes.append(sum(rises)))
    lit.board.run_until(lambda: len(at_row_changes) > 4, 100)
    pulses = 129 if lines > 20 else 257
    assert min(b - a for a, b in zip(at_row_changes, at_row_changes[1:])) == 2 * pulses
