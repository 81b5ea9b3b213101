"""Installed outside the checkout, `mbi` still finds its board files, examples and device code.

pytest finds its fixtures, and the sample project of docs/simulator.md passes.
"""

import json
import shutil
import subprocess
import sys
import sysconfig

import pytest
from rigs.package import ROOT, package_files
from rigs.user_project import sample_files, write
from vcd import VCDWriter

from mbi_drivers import __version__

PIP = (sys.executable, "-m", "pip")
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation")


def succeed(*command, cwd):
    result = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def from_wheel(folder):
    succeed(*PIP, "wheel", *OFFLINE, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


def from_git(folder):
    """A repository of the files as they are now, committed or not."""
    repository = folder / "repository"
    for name in succeed("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (repository / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, repository / name)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for words in (("init",), ("add", "."), (*author, "commit", "--no-gpg-sign", "-m", "Snapshot")):
        succeed("git", *words, cwd=repository)
    return f"git+{repository.as_uri()}"


def install(requirement, venv):
    """Borrows our dependencies. Python follows no .pth file there, so the checkout stays hidden."""
    succeed(sys.executable, "-m", "venv", "--without-pip", venv, cwd=venv.parent)
    (site,) = venv.glob("lib/*/site-packages")
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    pip = (venv / "bin/python", "-m", "pip", "install", "--ignore-installed", "--no-compile")
    succeed(*pip, *OFFLINE, requirement, cwd=venv)


def write_capture(path, byte):
    with path.open("w") as file, VCDWriter(file, timescale="1 us") as writer:
        sdi, clk, le, _oe = (
            writer.register_var("bus", name, "wire", 1, init=0)
            for name in ("SDI", "CLK", "LE", "OE")
        )
        changes = [
            change for bit in f"{byte:08b}" for change in ((sdi, int(bit)), (clk, 1), (clk, 0))
        ]
        for time, (wire, level) in enumerate([*changes, (le, 1), (le, 0)], 1):
            writer.change(wire, time, level)


@pytest.mark.parametrize("source", [from_wheel, pytest.param(from_git, marks=pytest.mark.slow)])
def test_commands_work_from_another_directory(tmp_path, monkeypatch, source):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv, home = tmp_path / "venv", tmp_path / "home"
    install(source(tmp_path), venv)
    (home / "drive").mkdir(parents=True)
    where = "import mbi_drivers; print(mbi_drivers.__file__)"
    assert succeed(venv / "bin/python", "-c", where, cwd=home).startswith(str(venv))

    def mbi(line):
        return succeed(venv / "bin/mbi", *line.split(), cwd=home)

    assert mbi("--version") == f"mbi {__version__}\n"
    assert list(venv.glob(f"lib/*/site-packages/mbi_drivers-{__version__}.dist-info"))
    assert "Frames: 2." in mbi("demo --frames 2")

    write(home / "project", sample_files())
    assert " 3 passed in " in succeed(venv / "bin/python", "-m", "pytest", cwd=home / "project")

    write_capture(home / "capture.vcd", 0b00000101)
    decoded = json.loads(mbi("decode capture.vcd --chip MBI5169 --chips 1 --json"))
    assert decoded["values"] == [[[1, 0, 1, 0, 0, 0, 0, 0]]]

    mbi("install --drive drive --board circuitpython_chain")
    files = (path for path in (home / "drive").rglob("*") if path.is_file())
    copied = {path.relative_to(home / "drive").as_posix(): path.read_bytes() for path in files}
    assert copied.pop("wiring.py") == (ROOT / "boards/circuitpython_chain.py").read_bytes()
    assert copied == package_files("py", native=False)
