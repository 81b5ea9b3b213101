"""The `mbi_board` fixture. Every pytest run loads this file, so the runner loads only on use."""

from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .runner.fixture import Board

_CHECKED = pytest.StashKey[tuple["Board", tuple[str, ...]]]()
_BOARD_FILES = ("wiring.py", "main.py", "code.py")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "mbi_board(folder, wiring, board, panel, fast, patience, ignore, **options): "
        "where the board's files are, what they run on, rules to allow, and arguments for Bench",
    )


def _nearest_folder(test_file: Path, root: Path) -> Path:
    for folder in test_file.parents:
        if folder.is_relative_to(root) and any((folder / name).is_file() for name in _BOARD_FILES):
            return folder
    return root


@pytest.fixture
def mbi_board(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> Iterator["Board"]:
    """A simulated board that runs your files unchanged. The test fails on a broken rule."""
    from .runner.fixture import powered

    options: dict[str, Any] = {}
    for marker in reversed(list(request.node.iter_markers("mbi_board"))):
        if marker.args:
            raise TypeError("the mbi_board marker takes only keywords, such as folder='src'")
        options |= marker.kwargs
    ignore, root = options.pop("ignore", ()), request.config.rootpath
    folder = (root / options.pop("folder", _nearest_folder(request.path, root))).resolve()
    monkeypatch.syspath_prepend(folder)  # which also undoes what the scripts do to sys.path
    with powered(folder, **options) as board:
        request.node.stash[_CHECKED] = (board, ignore)
        yield board
        del request.node.stash[_CHECKED]


# Checking here, not in the fixture's teardown, makes a broken rule a failure and not an error.
@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    __tracebackhide__ = True
    yield
    if _CHECKED in item.stash:
        board, ignore = item.stash[_CHECKED]
        board._check_faults()
        board.bench.assert_clean(ignore)
