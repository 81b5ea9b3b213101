"""find_commands, on models with tables that it cannot know."""

import random

import pytest
from kit import MBI5037_COMMANDS, show, wire
from stage import CLK, LE, OE, SDI, SDO, on

from mbi_drivers import MBI5037, WiringError, connect, find_commands

ALONE = ("latch", "read_config", "write_config", "sleep", "wake")
NAMES = (*ALONE, "open", "short", "leakage", "thermal")
SIBLINGS = {"latch": 0, "open": 1, "short": 2, "write_config": 4, "read_config": 5}
USUAL = SIBLINGS | MBI5037_COMMANDS
BOTH_SLEEPS = pytest.mark.parametrize("shifts_asleep", [False, True])
# What sending counts blindly cannot avoid. Every other rule must hold.
BLIND = {"undefined-command", "command-while-asleep", "command-in-zero-power"}


def random_table(seed):
    return dict(zip(NAMES, random.Random(seed).sample(range(16), len(NAMES))))


def only(table, *names):
    return {name: table[name] for name in names}


class Rig:
    """Chips, and a user who does as asked."""

    def __init__(self, table, shifts_asleep=False, chips=2, skips=(), **model):
        self.bench, self.chain, _ = wire("MBI5037", chips, commands=table, **model)
        self.chain.shifts_asleep, self.skips, self.prompts = shifts_asleep, skips, []
        self.chain.oe.value(1 - model.get("oe_active", 0))
        self.chain.forget_light()
        self.bus = connect(**self.chain.bus_pins)

    def ask(self, prompt):
        self.prompts.append(prompt)
        faults = {"Bridge": "short", "Unplug": "open", "Fit": "leak"}
        verb = prompt.split()[0]
        if verb in self.skips:
            return "s"
        if verb in faults:
            self.chain.inject(faults[verb], 3 + len(self.prompts))
        elif verb == "Undo":
            self.chain.clear_faults()
        elif "Power-cycle" in prompt:
            self.chain.power_cycle()
        return "y" if "Go on?" in prompt else ""

    def find(self, **keywords):
        keywords = {"oe": self.chain.oe, "ask": self.ask} | keywords
        return find_commands(self.bus, self.chain.chips, **keywords)

    def assert_left_well(self):
        assert (self.chain.mode, self.chain.ever_lit) == ("normal", False)
        assert set(self.chain.registers()) == {0x4800}
        assert {each.rule for each in self.bench.violations} <= BLIND

    def driver(self, commands):
        self.bench.violations.clear()
        return MBI5037(self.bus, self.chain.chips, oe=self.chain.oe, commands=commands)


def printed(capsys):
    lines = capsys.readouterr().out.splitlines()
    (line,) = [each for each in lines if each.startswith("commands=")]
    return eval(f"dict({line})")["commands"]


@BOTH_SLEEPS
@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=[pytest.mark.slow] * (n >= 6)) for n in range(100)]
)
def test_a_random_table_is_recovered_in_the_dark(capsys, seed, shifts_asleep):
    table = random_table(seed)
    rig = Rig(table, shifts_asleep, 1 + seed % 2, seed=seed)
    assert rig.find() == printed(capsys) == table
    rig.assert_left_well()
    assert not any(rig.chain.values())
    leds = rig.driver(table)
    assert show(leds) == rig.chain.light()
    assert set(leds.read_config()) == {0x4800}
    rig.bench.assert_clean()


@pytest.mark.parametrize("name", NAMES)
def test_any_command_may_have_count_0(name):
    table = USUAL | {"latch": 15} | {name: 0}
    rig = Rig(table, chips=1)
    assert rig.find() == table
    assert rig.driver(table).read_config() == [0x4800]


@pytest.mark.parametrize("seed", range(6))
def test_a_partial_line_sends_no_wrong_count(capsys, seed):
    table = random_table(seed)
    rig = Rig(table, seed % 2, 1)
    assert rig.find(ask=None) == only(table, *ALONE)
    leds = rig.driver(printed(capsys))
    assert show(leds) == rig.chain.light()
    sent = len(rig.chain.commands)
    for call in (leds.open_channels, leds.short_channels):
        with pytest.raises(ValueError, match="find_commands"):
            call()
    assert len(rig.chain.commands) == sent
    rig.bench.assert_clean()


@BOTH_SLEEPS
def test_open_leds_are_not_taken_for_sleep(shifts_asleep):
    rig = Rig(USUAL, shifts_asleep, 1)
    for channel in range(16):
        rig.chain.inject("open", channel)
    assert rig.find(ask=None) == only(USUAL, *ALONE)


def test_inverted_oe_and_lanes():
    rig = Rig(random_table(1), chips=1, lanes=2, oe_active=1)
    assert rig.find(oe_active=1) == random_table(1)
    rig.assert_left_well()


@pytest.mark.parametrize(
    ("skipped", "named"), [("Bridge", ("open", "leakage")), ("Unplug", ("short",))]
)
def test_a_skipped_fault_leaves_out_what_depends_on_it(skipped, named):
    assert Rig(USUAL, chips=1, skips=[skipped]).find() == only(USUAL, *ALONE, *named)


@pytest.mark.parametrize("mistake", ["leak", "overheat"])
def test_a_fault_that_two_tests_notice_names_neither(mistake):
    rig = Rig(USUAL, chips=1, skips=["Unplug"])

    def clumsy(prompt):
        if prompt.startswith("Bridge"):
            rig.chain.inject(mistake, 0)
        return rig.ask(prompt)

    assert rig.find(ask=clumsy) == only(USUAL, *ALONE)


def test_nothing_moves_without_consent_or_on_bad_arguments():
    rig = Rig(USUAL)
    writes = rig.bench.writes
    assert rig.find(ask=lambda prompt: "") == {}
    for keywords, error, words in [
        ({"oe": None}, WiringError, "OE grounded"),
        ({"oe": rig.bench.pin("LE")}, ValueError, "twice"),
        ({"oe_active": 2}, ValueError, "oe_active"),
        ({"skip": [16]}, ValueError, "skip"),
        ({"ask": "y"}, TypeError, "ask"),
    ]:
        with pytest.raises(error, match=words):
            rig.find(**keywords)
    assert (rig.bench.writes, rig.prompts) == (writes, [])
    rig.driver(USUAL)
    with pytest.raises(ValueError, match="deinit"):
        rig.find()
    with pytest.raises(WiringError, match="sdo="):
        Rig(USUAL, sdo=None).find()


def test_wrong_wiring_is_named():
    rig = Rig(USUAL)
    with pytest.raises(WiringError, match="chips=2"):
        find_commands(rig.bus, 1, rig.chain.oe, None)
    assert rig.chain.commands == []
    rig.bench.pin("LE").stick(0)
    with pytest.raises(WiringError, match="check LE"):
        rig.find()


@BOTH_SLEEPS
def test_a_sleep_that_no_count_ends(shifts_asleep):
    table = USUAL | {"wake": 16}
    rig = Rig(table, shifts_asleep, 1)
    with pytest.raises(WiringError, match=r"power-cycle them, and pass skip=\[7\]"):
        rig.find(ask=None)
    rig.chain.power_cycle()
    rig.chain.commands.clear()
    assert rig.find(ask=None, skip=[7]) == only(table, *ALONE[:3])
    assert 7 not in [each.count for each in rig.chain.commands]
    assert rig.find() | {"wake": 16} == table
    rig.assert_left_well()


@BOTH_SLEEPS
def test_commands_with_two_counts(capsys, shifts_asleep):
    rig = Rig(USUAL, shifts_asleep, 1)
    seconds = dict(zip(range(10, 16), (*ALONE, "open")))
    rig.chain._names |= seconds
    assert rig.find() == USUAL
    text = capsys.readouterr().out
    for count, name in seconds.items():
        assert f"{name} has the counts [{USUAL[name]}, {count}]" in text
    rig.assert_left_well()


def test_tests_that_hold_their_report_until_count_0(capsys):
    rig, held = Rig(USUAL, chips=1), []
    execute = rig.chain._execute

    def hold(name):
        if name in ("open", "short"):
            held[:] = [name]
        else:
            execute(held.pop() if held and name == "latch" else name)

    rig.chain._execute = hold
    assert rig.find() == only(USUAL, *ALONE, "leakage", "thermal")
    assert "open is count 1, but reports only after count 0" in capsys.readouterr().out
    with pytest.raises(WiringError, match="count 1 does not act"):
        rig.driver(only(USUAL, *ALONE)).open_channels()


def test_it_stops_where_writes_are_locked(capsys):
    rig = Rig(USUAL, chips=1)
    rig.chain._names[4] = "no_action"
    found = rig.find()
    assert found == only(USUAL, "read_config", "sleep", "wake")
    assert "check bits" in capsys.readouterr().out
    rig.assert_left_well()
    leds = rig.driver(found)
    assert show(leds) == rig.chain.light()
    with pytest.raises(ValueError, match="find_commands"):
        leds.configure(zero_power=True)


@BOTH_SLEEPS
@pytest.mark.parametrize(
    "table",
    [USUAL | {"latch": 8, "sleep": 0}, pytest.param(random_table(3), marks=pytest.mark.slow)],
)
@pytest.mark.parametrize("step", [41, pytest.param(3, marks=pytest.mark.slow)])
def test_ctrl_c_leaves_the_chips_awake_and_dark(table, step, shifts_asleep):
    """Each time in the middle of an answer, which is then lost."""
    for at in sorted({1, 2, 4, *range(5, 400, step)}):
        rig = Rig(table, shifts_asleep, 1)
        sdo, reads = rig.bench.pin("SDO"), []
        on_read = sdo._on_read

        def interrupt(rig=rig, at=at, reads=reads, on_read=on_read):
            on_read()
            if len(rig.chain.commands) >= at:
                reads.append(1)
                if len(reads) == 9:
                    raise KeyboardInterrupt

        sdo._on_read = interrupt
        try:
            rig.find()
        except KeyboardInterrupt:
            assert (rig.chain.mode, rig.chain.ever_lit) == ("normal", False), at
            assert rig.chain.oe.level == 1
        else:
            assert at > 80
            break


@pytest.mark.parametrize(("runtime", "transport"), [on("pico", "PIOTransport", slow=True)])
def test_on_a_board(stage, runtime, transport):
    table = random_table(2)
    chain = stage.wire("MBI5037", 1)
    chain._names = {count: name for name, count in table.items()}
    stage.run(f"bus = mbi.connect(sdi={SDI}, clk={CLK}, le={LE}, sdo={SDO})")
    stage.device.run(f"found = mbi.find_commands(bus, 1, oe={OE}, ask=None)", timeout_ms=60_000)
    assert stage.eval("found") == only(table, *ALONE)
    assert (chain.mode, chain.ever_lit, chain.registers()) == ("normal", False, [0x4800])
    assert {each.rule for each in stage.bench.violations} <= BLIND
    stage.bench.violations.clear()
    stage.run(f"leds = mbi.MBI5037(bus, oe={OE}, commands=found)")
    stage.show([1, 0] * 8)
    assert chain.light() == [1, 0] * 8
