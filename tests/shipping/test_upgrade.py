"""`mbi install` over an older release, whose layout is made from shipped.txt."""

import hashlib

import pytest
from rigs.package import package_files, tool
from rigs.pico import Pico, skip_without_firmware
from rigs.serial_port import PORT, run_on_port

from mbi_drivers import __version__
from mbi_drivers.cli import manifest
from mbi_drivers.cli.builds import targets
from mbi_drivers.cli.main import main

FIRST_RELEASE = [name for name, release in targets.shipped_modules().items() if release == "0.1.0"]
USERS = {
    "lib/mbi_drivers/chips/my_chip.py": b"mine",
    "lib/mbi_drivers/mine/notes.txt": b"mine",
    "lib/other.py": b"mine",
}


def layout(names, suffixes=(".py", ".mpy")):
    return {f"lib/{name[:-3]}{suffix}": b"old" for name in names for suffix in suffixes}


def install_over(files, drive):
    for name, content in files.items():
        (drive / name).parent.mkdir(parents=True, exist_ok=True)
        (drive / name).write_bytes(content)
    assert main(["install", "--drive", str(drive)]) == 0
    paths = [path for path in drive.rglob("*") if path.is_file()]
    return {path.relative_to(drive).as_posix(): path.read_bytes() for path in paths}


def empty_folders(drive):
    return [path.name for path in drive.rglob("*") if path.is_dir() and not any(path.iterdir())]


@pytest.fixture
def record(tmp_path_factory, monkeypatch):
    """A shipped.txt that also has a folder of modules that are gone."""
    path = tmp_path_factory.mktemp("record") / "shipped.txt"
    gone = "0.0.1 mbi_drivers/gone/ __init__ a\n0.0.1 mbi_drivers/gone/deeper/ b\n"
    path.write_text(targets.SHIPPED.read_text() + gone)
    monkeypatch.setattr(targets, "SHIPPED", path)
    return path


def test_every_module_is_recorded_for_later_releases_to_remove():
    assert manifest.unrecorded() == "", "run `make manifest`"


def test_a_module_that_is_not_recorded_is_noticed(record):
    record.write_text(record.read_text().replace(" mbi5030 ", " "))
    assert f"{__version__} mbi_drivers/chips/ mbi5030\n" in manifest.unrecorded()


def test_the_first_releases_list_stays_as_it_was_released():
    digest = hashlib.sha256(" ".join(sorted(FIRST_RELEASE)).encode()).hexdigest()
    assert (len(FIRST_RELEASE), digest[:16]) == (98, "7b8f480b4c6ffb84")


def test_a_drive_keeps_only_this_release_and_the_users_files(tmp_path, record, capsys):
    old = layout(targets.shipped_modules())
    assert install_over(old | USERS, tmp_path) == package_files("py", native=False) | USERS
    assert empty_folders(tmp_path) == [] and "Warning" not in capsys.readouterr().err


def test_an_old_folder_stays_only_for_what_the_user_put_in_it(tmp_path, record):
    (tmp_path / "lib/mbi_drivers/gone/users").mkdir(parents=True)
    (tmp_path / "lib/mbi_drivers/gone/deeper").mkdir()  # as an interrupted run leaves it
    install_over({"lib/mbi_drivers/gone/a.py": b"old"}, tmp_path)
    assert empty_folders(tmp_path) == ["users"]


def test_a_folder_that_hides_a_module_is_pointed_out(tmp_path, capsys):
    install_over({"lib/mbi_drivers/chips/mbi5030/mine.py": b"mine"}, tmp_path)
    assert "lib/mbi_drivers/chips/mbi5030 hides" in capsys.readouterr().err


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_micropython_keeps_only_this_release_and_the_users_files(tmp_path, record, release):
    skip_without_firmware()
    new = package_files("mpy", "armv6m", platform="rp2")
    names = [name for name, first in targets.shipped_modules().items() if first == release]
    names += ["mbi_drivers/gone/a.py", "mbi_drivers/gone/deeper/b.py"]
    # Today's files are in place already, as sending them takes minutes. Every file takes a block
    # of flash, so only the names that are gone come in both forms.
    gone = [name for name in names if f"lib/{name[:-3]}.mpy" not in new]
    old = layout(gone) | layout(["mbi_drivers/__init__.py"], [".py"])
    mbi = f"""
import pathlib, sys
from mbi_drivers.cli import main
from mbi_drivers.cli.builds import targets
targets.SHIPPED = pathlib.Path({str(record)!r})
sys.exit(main.main())
"""
    command = (tool("python"), "-c", mbi, "install", "--port", PORT)
    with Pico(old | new | USERS, package=None) as pico:
        result = run_on_port(pico, *command, cwd=tmp_path, timeout_s=600)
        assert result.returncode == 0, result.stdout
        leaves = pico.run("""
            import os
            def walk(folder):
                entries = list(os.ilistdir(folder))
                if not entries:
                    print(folder)
                for name, kind, *_ in entries:
                    (walk if kind & 0x4000 else print)(folder + "/" + name)
            walk("lib")
        """)
    assert sorted(leaves.split()) == sorted(new | USERS)


def test_the_files_of_a_linked_build_go_when_another_kind_takes_its_place(tmp_path):
    linked = package_files("mpy", "armv6m", platform="rp2") | {
        "lib/mbi_drivers/linked/gone.mpy": b""
    }
    assert install_over(linked | USERS, tmp_path) == package_files("py", native=False) | USERS
    assert empty_folders(tmp_path) == []
