"""Board files and scripts, as Notepad, PowerShell and older editors save them."""

import codecs

import pytest
from rigs.package import package_files, tool
from rigs.pico import Pico, skip_without_firmware
from rigs.serial_port import PORT, run_on_port

from mbi_drivers.cli.common import CliError
from mbi_drivers.cli.install.wiring import read_board_file
from mbi_drivers.cli.main import main
from mbi_drivers.cli.runner import run_script

TEXT = """\
# 20 mA, ± 5 %
from mbi_drivers import MBI5026, connect
leds = MBI5026(connect(sdi=0, clk=1, le=2))
unit = "µA"
"""
WINDOWS = TEXT.replace("\n", "\r\n")
FORMS = {
    "Notepad": codecs.BOM_UTF8 + WINDOWS.encode(),
    "PowerShell": codecs.BOM_UTF16_LE + WINDOWS.encode("utf-16-le"),
    "big-endian": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "UTF-16 with no mark": TEXT.encode("utf-16-le"),
    "a code page that is named": b"# coding: cp1252\n" + TEXT.encode("cp1252"),
    "a coding line that is out of date": b"# coding: cp1252\n" + TEXT.encode(),
    "a code page in a comment": TEXT.replace('"µA"', r'"\xb5A"').encode("cp1252"),
}


@pytest.fixture(params=FORMS)
def saved(request, tmp_path):
    (tmp_path / "mine.py").write_bytes(FORMS[request.param])
    return tmp_path / "mine.py"


def test_a_board_reads_what_install_makes_of_it(saved):
    skip_without_firmware()
    with Pico({"wiring.py": read_board_file(str(saved))}) as pico:
        assert pico.eval("len(__import__('wiring').leds), __import__('wiring').unit") == (16, "µA")


def test_mbi_run_takes_it_as_a_script_a_board_file_and_a_neighbour(saved):
    script = saved.with_name("script.py")
    assert run_script(saved).names["unit"] == "µA"
    script.write_text("from wiring import unit")
    assert run_script(script, board=saved).names["unit"] == "µA"
    script.write_text("from mine import unit")
    assert run_script(script).names["unit"] == "µA"


def test_mbi_run_says_that_a_board_could_not_read_the_script(tmp_path, capsys):
    (tmp_path / "mine.py").write_bytes(FORMS["Notepad"] + b"leds.show()")
    assert main(["run", str(tmp_path / "mine.py")]) == 0
    assert "no byte-order mark" in capsys.readouterr().err


def test_a_string_in_an_unknown_code_page_is_not_guessed_at(tmp_path):
    (tmp_path / "mine.py").write_bytes(TEXT.encode("cp1252"))
    with pytest.raises(CliError, match=r"line 4: .*save the file as UTF-8"):
        read_board_file(str(tmp_path / "mine.py"))


def test_install_mends_a_wiring_file_with_a_mark_and_refuses_what_a_board_lacks(tmp_path):
    skip_without_firmware()
    path = tmp_path / "mine.py"
    install = tool("mbi"), "install", "--port", PORT, "--board", str(path)
    files = package_files("mpy", "armv6m", platform="rp2") | {"wiring.py": FORMS["Notepad"]}
    with Pico(files, package=None) as pico:
        path.write_text("match 1:\n    case 1: pass\n")
        result = run_on_port(pico, *install, "--force")
        assert result.returncode and "cannot compile" in result.stdout
        path.write_bytes(FORMS["Notepad"])
        result = run_on_port(pico, *install)
        assert result.returncode == 0, result.stdout
        assert pico.eval("len(__import__('wiring').leds)") == 16
