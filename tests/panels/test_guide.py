"""find_panel(), with a user who looks at a simulated panel."""

import random
import re
from contextlib import nullcontext

import pytest
from kit import slow_except
from rigs import pico
from rigs.exposure import Exposure

import mbi_drivers
from mbi_drivers import connect, find_panel
from mbi_drivers.panels import HUB75
from mbi_drivers.sim import Bench

LANES = ("R1", "G1", "B1", "R2", "G2", "B2")
ROW_DRIVERS = ("binary", "shift", "shift-b-low", "sm5266", "shift-ab", "one-hot")
SIZES = dict.fromkeys((0, 1, 2, 3, 4, 8, 11, 17), (32, 16))
SIZES |= {6: (32, 32), 10: (40, 20), 20: (64, 64)}


class User:
    """Knows only what the panel shows and what the question says."""

    def __init__(self, panel, brightest=0.25):
        self.panel, self.answers, self.brightest = panel, [], brightest

    def __call__(self, question):
        self.answers.append(self.look(question))
        assert len(self.answers) < 100
        return self.answers[-1]

    def look(self, question):
        rows = self.panel.pixels()
        assert max(max(rgb) for row in rows for rgb in row) <= self.brightest
        every = {(x, y) for y in range(self.panel.height) for x in range(self.panel.width)}
        lit = {(x, y) for x, y in every if any(rows[y][x])}
        if "colours" in question:
            ends = rows[0][0], rows[-1][0]
            return " ".join(("red", "green", "blue")[rgb.index(max(rgb))] for rgb in ends)
        if "dot" in question:
            assert len(lit) <= 1
            return " ".join(f"{x + 1}, {y + 1}" for x, y in lit) or "none"
        if "one half" in question:
            halves = {2 * y // self.panel.height for _, y in lit}
            agrees = len(halves) == len({tuple(map(bool, rows[y][x])) for x, y in lit}) == 1
        elif "stripes" in question:
            agrees = lit and all(
                ((x, y) in lit) == ((x + 1, y + 1) in lit)
                for x, y in every
                if (x + 1, y + 1) in every
            )
        elif "anything" in question:
            agrees = lit
        else:
            agrees = {y + 1 for _, y in lit} == set(map(int, re.findall(r"\d+", question)))
        return "y" if agrees else "n"


def wire(width, height, chip, order=(0, 1, 2), **real):
    bench = Bench(timing=False)
    panel = bench.add_hub75(width, height, chip=chip, **real)
    sdi = [bench.pin(LANES[half + lane]) for half in (0, 3) for lane in order]
    bus = connect(sdi=sdi, clk=bench.pin("CLK"), le=bench.pin("LE"))
    pins = {"oe": bench.pin("OE"), "address": [bench.pin(name) for name in "ABCDE"]}
    return bench, panel, bus, pins


def play(width, height, chip="MBI5124", hint=None, slips=(), is_told=True, **real):
    """Runs the guide, and then its source on a second such panel. Returns it and the answers."""
    _, panel, bus, pins = wire(width, height, chip, **real)
    user, slips = User(panel), list(slips)

    def ask(question):
        slip = slips.pop(0) if slips else None
        return user(question) if slip is None else slip

    source = find_panel(
        bus, width, height, chip=chip if is_told else None, lines=hint, ask=ask, **pins
    )
    assert not panel.chain.row_lit

    bench, panel, bus, pins = wire(width, height, chip, **real)
    names = {"HUB75": HUB75, "bus": bus, **pins}
    exec(source, names)
    picture = bytes(random.Random(1).choices((0, 255), k=3 * width * height))
    with names["display"] as display:
        display.show_rgb(picture)
        display.refresh(2)
        seen = bytes(255 * (light > 0) for row in panel.pixels() for rgb in row for light in rgb)
    assert seen == picture
    bench.assert_clean()
    return source, user.answers


def every_panel():
    for at, (fold, (_, height)) in enumerate(SIZES.items()):
        for number, row_driver in enumerate(ROW_DRIVERS):
            if row_driver != "one-hot" or (fold and height == 16):
                is_quick = at % len(ROW_DRIVERS) == number and height < 64
                yield pytest.param(fold, row_driver, marks=() if is_quick else pytest.mark.slow)


@pytest.mark.parametrize(("fold", "row_driver"), list(every_panel()))
def test_a_dozen_answers_give_a_right_line(fold, row_driver, capsys):
    source, answers = play(*SIZES[fold], multiplexing=fold, row_driver=row_driver)
    assert len(answers) <= 12
    assert source.startswith("display = HUB75(")
    assert capsys.readouterr().out.endswith(source + "\n")


@pytest.mark.slow
def test_a_scan_chip():
    source, answers = play(32, 16, "MBI5153", multiplexing=4, row_driver="shift")
    assert len(answers) <= 12
    assert 'multiplexing=4, row_driver="shift"' in source


# A panel's chip: the family that lights it, the answers that find it, and any after the rows'.
FAMILIES = {
    **dict.fromkeys(
        ("GENERIC", "FM6124", "ICN2037", "MBI5124", "MBI5039", "MBI5034"), (None, "y", "")
    ),
    **dict.fromkeys(("FM6126A", "ICN2038S"), ("FM6126A", "nnyy", "")),
    "DP3246": ("DP3246", "nnyny", ""),
    "FM6127": ("FM6127", "nnny", ""),
    **dict.fromkeys(("MBI5153", "MBI5252"), ("MBI5153", "nnnnny", "y")),
    **dict.fromkeys(("MBI5152", "MBI5151"), ("MBI5152", "nnnnny", "n")),
    "ICN2053": ("ICN2053", "nnnnnny", ""),
}


def named_in(source):
    found = re.search(r'chip="(\w+)"', source)
    return found and found[1]


@pytest.mark.parametrize("chip", slow_except(list(FAMILIES), "FM6124", "FM6126A", "FM6127"))
def test_it_finds_the_family(chip, capsys):
    family, trials, more = FAMILIES[chip]
    source, answers = play(16, 8, chip, is_told=False)
    assert named_in(source) == family
    assert ("off and on now" in capsys.readouterr().out) == bool(family)
    told = play(16, 8, chip)[1]
    assert answers == [*trials, *told[:2], *more, *told[2:]]


@pytest.mark.slow
@pytest.mark.parametrize("row_driver", ROW_DRIVERS[1:])
@pytest.mark.parametrize("chip", ["MBI5124", "FM6126A", "MBI5152", "ICN2053"])
def test_the_family_is_found_before_the_rows_and_the_fold(chip, row_driver):
    source, answers = play(16, 16, chip, is_told=False, multiplexing=11, row_driver=row_driver)
    family, trials, _ = FAMILIES[chip]
    assert (named_in(source), answers[: len(trials)]) == (family, list(trials))


@pytest.mark.parametrize(("chip", "dark"), [("FM6124", 1), ("FM6126A", 7)])
def test_rows_that_refuse_to_light_together(chip, dark):
    """As DP32020's do. Its model does not, so the user is taken to see nothing of a count."""
    source, _ = play(16, 8, chip, is_told=False, slips="n" * dark, row_driver="shift-b-low")
    assert named_in(source) == FAMILIES[chip][0]


def test_dp3246_gets_its_own_words_if_the_others_fail():
    assert named_in(play(16, 8, "DP3246", is_told=False, slips="nnn")[0]) == "DP3246"


@pytest.mark.parametrize("rows_fit", [True, False])
def test_a_panel_that_lights_plainly_gets_no_command(rows_fit):
    _, panel, bus, pins = wire(16, 8, "MBI5124", row_driver="shift")
    user = User(panel)

    def ask(question):
        return user(question) if rows_fit or "one half" in question else "n"

    with nullcontext() if rows_fit else pytest.raises(RuntimeError, match="no row driver"):
        find_panel(bus, 16, 8, ask=ask, **pins)
    assert {command.name for command in panel.chain.commands} == {"latch"}


KINDS = ["GENERIC", "MBI5124", "FM6126A", "FM6127", "DP3246", "MBI5153", "ICN2053"]


@pytest.mark.parametrize("chip", slow_except(KINDS, "FM6126A"))
def test_no_attempt_leaves_a_row_lit_on_any_panel(chip, capsys, monkeypatch):
    """With no timer, the scan stands still from the first key until the last."""
    _, panel, bus, pins = wire(16, 8, chip)
    lit = []

    def type_no():
        lit.append(panel.chain.row_lit)
        return "n"

    def key_is_waiting():
        """Between passes. Only a scan chip under another's commands can be out of step."""
        assert not panel.chain.row_lit or chip == "MBI5153"
        return True

    monkeypatch.setattr("builtins.input", type_no)
    monkeypatch.setattr(mbi_drivers.panels.guide, "key_is_waiting", key_is_waiting)
    with pytest.raises(RuntimeError, match=r"Check its supply.*PWM chip"):
        find_panel(bus, 16, 8, ask=type_no, **pins)
    assert lit == [False] * 12
    assert not panel.chain.row_lit
    assert "off and on now" in capsys.readouterr().out


def test_with_few_address_pins_it_says_what_it_cannot_try(capsys):
    _, panel, bus, pins = wire(16, 4, "FM6126A")
    source = find_panel(bus, 16, 4, oe=pins["oe"], address=pins["address"][:1], ask=User(panel))
    assert named_in(source) == "FM6126A"
    assert "Not tried: GENERIC with shift-b-low rows" in capsys.readouterr().out


def test_colour_order_and_answers_that_make_no_sense():
    slips = ["maybe", None, None, "red red", None, "99 1", "3 2", ""]
    assert 'colours="GBR"' in play(32, 16, order=(1, 2, 0), slips=slips)[0]


def both_reversed(x, y):
    return x // 4 * 8 + 3 - x % 4 + 4 * (y // 4 % 2)


def alternating(x, y):
    return x // 8 * 16 + x % 8 + 8 * ((y // 4 + x // 8) % 2)


def with_gaps(x, y):
    return x + (x > 4) + (x > 19)


def four_bands(x, y):
    return x // 8 * 32 + x % 8 + 8 * (3 - y // 2 % 4)


@pytest.mark.parametrize(
    ("width", "fold", "lines", "hint", "most"),
    [
        (32, both_reversed, 4, None, 12),
        (32, alternating, 4, None, 20),
        (30, with_gaps, 8, None, 30),
        (16, four_bands, 2, 2, 20),
    ],
)
def test_a_map_that_is_no_fold_becomes_a_function(width, fold, lines, hint, most):
    source, answers = play(width, 16, multiplexing=fold, lines=lines, hint=hint)
    assert "def locate(x, y):" in source
    assert len(answers) <= most


def test_a_panel_that_stays_dark_and_an_unknown_chip():
    with pytest.raises(RuntimeError, match="no row driver fits"):
        play(32, 16, slips="n" * 6)
    bench = Bench()
    bus = connect(sdi=[bench.pin(name) for name in LANES], clk=bench.pin("K"), le=bench.pin("L"))
    with pytest.raises(ValueError, match="X1"):
        find_panel(bus, 32, 16, chip="X1", oe=bench.pin("OE"), address=[bench.pin("A")])


def test_without_a_timer_it_scans_until_a_key_comes(monkeypatch):
    bench = Bench()
    panel = bench.add_hub75(16, 8, chip="MBI5124")
    pins = [bench.pin(name) for name in ("OE", "A", "B")]
    latches = []

    def key_is_waiting():
        latches.append(len(panel.chain.commands))
        if len(latches) == 4:
            raise KeyboardInterrupt
        return False

    monkeypatch.setattr(mbi_drivers.panels.guide, "key_is_waiting", key_is_waiting)
    with pytest.raises(KeyboardInterrupt):
        find_panel(
            connect(**panel.chain.bus_pins), 16, 8, chip="MBI5124", oe=pins[0], address=pins[1:]
        )
    assert latches == sorted(set(latches))
    assert not panel.chain.row_lit


def type_in(board, keys):
    received = board._serial.received
    received.clear()
    board._serial.write(keys.encode())
    board._await_serial(lambda: received.endswith((b") ", b">>> ")), 20_000)
    return received.decode()


def pictures_over_a_pass(board, panel):
    """What the panel shows every 20 µs, until each row has had two more latches."""
    pictures, end = [], len(panel.chain.commands) + 2 * panel.chain.lines

    def look():
        pictures.append(panel.pixels())
        return len(panel.chain.commands) >= end

    board.run_until(look, 100, poll_us=20)
    return pictures


@pytest.mark.slow
@pytest.mark.xdist_group("pico")
@pytest.mark.parametrize("wait_ms", [29, 29.37, 30])
def test_at_the_repl_of_a_pico(wait_ms):
    pico.skip_without_firmware()
    bench = Bench(timing=False)
    wires = {"sdi": range(6), "clk": 11, "le": 12, "oe": 13, "address": (6, 7, 8)}
    panel = bench.add_hub75(16, 16, chip="MBI5124", multiplexing=11, **wires)
    user = User(panel)
    with pico.Pico() as board:
        board.wire(bench, range(14), [])
        board.run("from mbi_drivers import connect, find_panel")
        board.run("bus = connect(sdi=(0, 1, 2, 3, 4, 5), clk=11, le=12)")
        type_in(board, "\x02")
        said = type_in(board, "find_panel(bus, 16, 16, chip='MBI5124', oe=13, address=(6, 7, 8))\r")
        while not said.endswith(">>> "):
            latches = len(panel.chain.commands)
            board.idle(wait_ms)
            assert len(panel.chain.commands) > latches  # input() has not stopped the scan
            pictures = pictures_over_a_pass(board, panel)
            assert len(pictures) > 50 and all(each == pictures[0] for each in pictures)
            said = type_in(board, user(said.splitlines()[-1]) + "\r")
    line = 'HUB75(bus, 16, 16, chip="MBI5124", oe=13, address=(6, 7, 8), multiplexing=11)'
    assert line in said


@pytest.mark.slow
@pytest.mark.xdist_group("pico")
@pytest.mark.parametrize("chip", ["FM6126A", "ICN2053"])
def test_a_pico_finds_the_family(chip):
    """The last family comes after every other's driver has been in the heap and on the pins."""
    pico.skip_without_firmware()
    bench = Bench(timing=False)
    wires = {"sdi": range(6), "clk": 11, "le": 12, "oe": 13, "address": (6, 7, 8)}
    # The model shows a pulse of PIO's at full light, so the pulses are added up instead.
    user = User(bench.add_hub75(16, 8, chip=chip, **wires), brightest=1)
    pulses = Exposure(bench, user.panel.chain, 13).pulses if chip == "FM6126A" else []
    with pico.Pico() as board:
        board.wire(bench, range(14), [])
        board.run("from mbi_drivers import connect, find_panel")
        board.run("bus = connect(sdi=(0, 1, 2, 3, 4, 5), clk=11, le=12)")
        type_in(board, "\x02")
        said = type_in(board, "find_panel(bus, 16, 8, oe=13, address=(6, 7, 8))\r")
        while not said.endswith(">>> "):
            pulses.clear()
            board.idle(5)
            assert sum(ns for _, ns, _, _ in pulses) < 0.25 * 5e6
            said = type_in(board, user(said.splitlines()[-1]) + "\r")
        assert f'HUB75(bus, 16, 8, chip="{chip}", oe=13, address=(6, 7, 8))' in said
        assert not user.panel.chain.row_lit


@pytest.mark.slow
@pytest.mark.xdist_group("pico")
@pytest.mark.parametrize(
    ("size", "more", "answers"),
    [
        ((64, 64), {}, "nnnnnnyyn"),
        ((64, 64), {"chip": "MBI5124"}, "yn"),
        ((16, 8), {"address": (6, 8, 10)}, "yyn"),  # which PIO cannot drive
    ],
    ids=str,
)
def test_a_pico_gets_as_far_as_the_colours(size, more, answers):
    """By then it has made its largest display, so the heap is enough."""
    pico.skip_without_firmware()
    arguments = {"oe": 13, "address": (6, 7, 8, 9, 10)} | more
    with pico.Pico() as board:
        board.run(
            "from mbi_drivers import connect, find_panel\n"
            "bus = connect(sdi=(0, 1, 2, 3, 4, 5), clk=11, le=12)\n"
            f"answers, asked = list({answers!r}), []\n"
            "def ask(question):\n    asked.append(question)\n    return answers.pop(0)\n"
            f"try:\n    find_panel(bus, *{size}, ask=ask, **{arguments})\n"
            "except IndexError:\n    pass",
            120_000,
        )
        assert "colours" in board.eval("asked[-1]")
