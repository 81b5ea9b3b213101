"""The `mbi_board` fixture, in a user's project and a pytest of its own."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from rigs.package import ROOT
from rigs.user_project import sample_files, write

SCRIPTS = {
    "secrets.py": "SSID = 'home'",
    "lib/units.py": "from time import ticks_ms",
    "site/animation.py": "from time import monotonic",
    "helpers.py": """
        import sys, time
        sys.path.append("/flash")
        calls = []

        def blink(leds):
            calls.append(time.ticks_ms())
            leds[1] = 0 if leds[1] else leds.max_value
            leds.show()

        async def blink_for_ever(leds):
            import asyncio
            while True:
                blink(leds)
                await asyncio.sleep_ms(100)
    """,
    "timers.py": """
        from machine import Pin, Timer
        import helpers, wiring
        presses = []
        Timer(period=100, callback=lambda _: helpers.blink(wiring.leds))

        def debounce(pin):
            Timer(mode=Timer.ONE_SHOT, period=20, callback=lambda _: presses.append(pin.value()))

        Pin(14, Pin.IN, Pin.PULL_UP).irq(debounce, Pin.IRQ_FALLING)
    """,
    "sleeps.py": "import time, timers\ntime.sleep(1000)",
    "spins.py": "import timers\nwhile True: pass",
    "loop.py": """
        import asyncio, helpers, wiring
        asyncio.create_task(helpers.blink_for_ever(wiring.leds))
        asyncio.get_event_loop().run_forever()
    """,
    "stubborn.py": """
        import time
        while True:
            try:
                time.sleep(1)
            except:
                pass
    """,
    "crashes.py": "import time\ntime.sleep(1)\n1 / 0",
    "careless.py": """
        from machine import Pin
        import wiring
        for pin in (Pin(2), Pin(5)):  # one clock, and a latch
            pin.on()
            pin.off()
    """,
    "listens.py": """
        import socket, time
        server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        server.bind(("127.0.0.1", 0))
        time.sleep(1000)
    """,
    "sign/wiring.py": """
        from mbi_drivers import HUB75, connect
        bus = connect(sdi=(0, 1, 2, 3, 4, 5), clk=11, le=12)
        display = HUB75(bus, 16, 8, oe=13, address=(6, 7))
    """,
    "sign/main.py": """
        import framebuf
        from wiring import display
        assert isinstance(display, framebuf.FrameBuffer)
        for x in range(16):
            display.fill(0)
            display.pixel(x, 1, display.rgb(255, 0, 0))
            display.show()
    """,
    "pytest.ini": "[pytest]\npythonpath = . site\nfilterwarnings = error",
    "conftest.py": """
        import builtins, socket, sys, threading
        import pytest
        from mbi_drivers import HUB75, ports
        from mbi_drivers.chips.common.driver import Driver
        from mbi_drivers.ports import pins

        NAMES = "time asyncio gc machine framebuf wiring helpers timers units animation secrets"

        def state():
            return (
                [sys.modules.get(name) for name in NAMES.split()],
                sys.path[:], sys.meta_path[:], sys.implementation, dict(vars(builtins)),
                dict(ports.owners), dict(pins._turns), set(pins._shared),
                Driver._open, HUB75.__init__, socket.socket.bind, threading.enumerate(),
            )

        @pytest.fixture(autouse=True)
        def nothing_leaks():
            before = state()
            yield
            assert state() == before

        def pytest_collection_modifyitems(config, items):
            if config.getoption("numprocesses", None):
                items.reverse()
    """,
}
TESTS = """
import asyncio, secrets, time
import pytest
import helpers as helpers_without_a_board

board = pytest.mark.mbi_board

@pytest.mark.parametrize("again", range(2))
def test_modules_are_fresh_and_only_theirs_is_simulated_time(mbi_board, again):
    import helpers, secrets, time as own_time, units, wiring
    assert (helpers.calls, secrets.SSID) == ([], "home")
    helpers.blink(wiring.leds)
    assert mbi_board.light()[:3] == [0, 1, 0]
    mbi_board.wait(3600)
    assert 3_600_000 <= units.ticks_ms() < 3_600_100
    from mbi_drivers.ports.streams import now_ms  # which paces clips
    assert 3_600_000 <= now_ms() < 3_600_100
    assert own_time is time and not hasattr(time, "sleep_ms")

@pytest.mark.parametrize("again", range(2))
def test_a_library_follows_each_tests_clock(mbi_board, tmp_path, again):
    (tmp_path / "uses.py").write_text("import animation")
    main = mbi_board.run(tmp_path / "uses.py", seconds=5)
    assert main.animation.monotonic() == pytest.approx(5, abs=0.01)

@pytest.mark.parametrize("script", ["timers.py", "sleeps.py", "spins.py"])
def test_timers_and_interrupts(mbi_board, script):
    main = mbi_board.run(script, frames=3)
    assert (mbi_board.frames, mbi_board.light()[1]) == (3, 1)
    mbi_board.wait(0.15)
    assert (mbi_board.frames, mbi_board.light()[1]) == (4, 0)
    mbi_board.press(14)
    assert getattr(main, "timers", main).presses == [0]

@pytest.mark.parametrize("as_function", [False, True])
def test_asyncio(mbi_board, as_function):
    import helpers, wiring
    script = (lambda: helpers.blink_for_ever(wiring.leds)) if as_function else "loop.py"
    mbi_board.run(script, seconds=0.25)
    assert mbi_board.frames == 3
    assert asyncio.run(asyncio.sleep(0, "own loop")) == "own loop"
    mbi_board.wait(frames=2)
    assert helpers.calls[-1] == pytest.approx(400, abs=20)

@pytest.fixture
def closed_afterwards():
    sockets = []
    yield sockets
    assert [each.fileno() for each in sockets] == [-1]

def test_a_port_is_freed(closed_afterwards, mbi_board):
    closed_afterwards.append(mbi_board.run("listens.py", seconds=500).server)

def test_a_bare_except_is_ended(mbi_board):
    mbi_board.run("stubborn.py", seconds=2.5)
    assert mbi_board.bench.now == 2.5e9

def test_faults_before_the_start(mbi_board):
    mbi_board.inject("open", 2)
    main = mbi_board.run(frames=2)
    assert main.leds.open_channels() == [2]
    mbi_board.clear_faults()
    assert main.leds.open_channels() == []

@board(folder="sign")
class TestPanel:
    @pytest.mark.parametrize("how", ["edges", pytest.param("fast", marks=board(fast=True))])
    def test_picture(self, mbi_board, how):
        main = mbi_board.run(frames=2)
        assert mbi_board.picture().lit() == {(1, 1)}
        assert mbi_board.image().getpixel((1, 1)) == (255, 0, 0)
        mbi_board.inject("open", (2, 1, "red"))
        mbi_board.wait(frames=1)
        assert mbi_board.picture().lit() == set()
        main.display.pixel(9, 6, 0xFFFF)
        main.display.show()
        assert mbi_board.picture().lit() == {(9, 6)}

    @board(panel="16x8,chip=FM6126A")
    def test_another_panel_stays_dark(self, mbi_board):
        mbi_board.run(frames=1)
        assert mbi_board.picture().lit() == set()

@board(wiring="circuitpython_chain")
def test_a_bundled_board(mbi_board):
    import wiring
    assert mbi_board.bench.board.startswith("circuitpython") and mbi_board.light()

def test_bad_calls(mbi_board):
    for call, words in [
        (mbi_board.light, "no LEDs yet"),
        (mbi_board.wait, "seconds or frames"),
        (lambda: mbi_board.wait(-1), "above 0"),
        (lambda: mbi_board.press(14), "nothing has set up"),
        (lambda: mbi_board.run("mian.py"), "folder="),
        (lambda: [mbi_board.run(frames=1), mbi_board.run()], "under way"),
        (lambda: mbi_board.inject("open", 16), "0 to 15"),
    ]:
        with pytest.raises(Exception, match=words):
            call()

@board(ignore=["short-data"])
def test_an_ignored_rule(mbi_board, mbi_bench):
    mbi_board.run("careless.py")
    assert mbi_board.bench.violations and not mbi_bench.violations

def test_fails_rule(mbi_board):
    mbi_board.run("careless.py")

def test_fails_crash(mbi_board):
    print("said by the test")
    mbi_board.run("crashes.py", seconds=0.5)
    mbi_board.wait(1)

def test_fails_frames(mbi_board):
    mbi_board.run("careless.py", frames=2)

def test_fails_fault(mbi_board):
    mbi_board.inject("open", 99)
    import wiring

@board(patience=0.1)
def test_fails_no_limit(mbi_board):
    mbi_board.run("stubborn.py")

@board(patience=0.1)
def test_fails_import(mbi_board):
    import main
"""
FAILURES = {
    "test_fails_rule": "short-data",
    "test_fails_crash": "1 / 0",
    "test_fails_frames": "0 of 2 frames",
    "test_fails_fault": "cannot inject open at 99",
    "test_fails_no_limit": "give run() seconds or frames",
    "test_fails_import": "never ends to mbi_board.run()",
}
PLUGINS = ("-p", "mbi_drivers.sim.pytest_plugin", "-p", "mbi_drivers.cli.pytest_plugin")


def run_pytest(folder, *options):
    settings = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONPATH": str(ROOT)}
    # Not `-m pytest`, which would let the project's secrets.py hide Python's from the start.
    start = "import secrets, sys, pytest; sys.exit(pytest.main())"
    return subprocess.run(
        [sys.executable, "-c", "import sys; del sys.path[0]; " + start, *PLUGINS, *options],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    ).stdout


@pytest.mark.parametrize(
    "options",
    [(), pytest.param(("-p", "xdist.plugin", "-n", "2"), marks=pytest.mark.slow)],
    ids=["in order", "backwards under xdist"],
)
def test_a_users_suite(tmp_path, options):
    write(tmp_path, {**sample_files(), **SCRIPTS, "tests/test_more.py": TESTS})
    output = run_pytest(tmp_path, "--junitxml=report.xml", *options)
    assert " 6 failed, 21 passed in " in output, output
    assert "said by the test" in output
    cases = list(ElementTree.parse(tmp_path / "report.xml").iter("testcase"))
    failed = {case.get("name"): each.text for case in cases for each in case.iter("failure")}
    assert failed.keys() == FAILURES.keys()
    for name, words in FAILURES.items():
        assert words in failed[name]
    assert max(float(case.get("time")) for case in cases) < 3600  # which one test simulates


def test_the_plugin_loads_no_driver_until_it_is_used(tmp_path):
    test = """
        import sys
        def test():
            assert not {"numpy", "PIL", "mbi_drivers.chips"} & {*sys.modules}
    """
    write(tmp_path, {"test_other.py": test})
    assert " 1 passed in " in run_pytest(tmp_path)
