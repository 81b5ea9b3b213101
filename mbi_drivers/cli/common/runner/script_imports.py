"""Lets a script import its board file and its neighbours, for one run."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

from .stand_ins.install import replaced


class _BoardFile(MetaPathFinder, Loader):
    """Runs the file at its first import, and once only whichever name is used."""

    def __init__(self, path: Path) -> None:
        self.names = {"wiring", path.stem}
        self._path = path
        self._module: ModuleType | None = None

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self.names else None

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return self._module

    def exec_module(self, module: ModuleType) -> None:
        if self._module is None:
            module.__file__ = str(self._path)
            exec(compile(self._path.read_bytes(), self._path, "exec"), vars(module))
            self._module = module


@contextmanager
def board_file(path: Path) -> Iterator[None]:
    finder = _BoardFile(path)
    # A file named board.py must not hide CircuitPython's module.
    finder.names -= sys.modules.keys() - {"wiring"}
    sys.meta_path.insert(0, finder)
    try:
        with replaced(dict.fromkeys(finder.names)):
            yield
    finally:
        sys.meta_path.remove(finder)


@contextmanager
def neighbours(folder: Path) -> Iterator[None]:
    """Modules from the folder are forgotten afterwards, as they hold this run's pins."""
    before = set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        for name in sys.modules.keys() - before:
            top = name.partition(".")[0]
            file = Path(vars(sys.modules[name]).get("__file__") or "")
            is_local = file == folder / f"{top}.py" or folder / top in file.parents
            if is_local and top != "mbi_drivers":
                del sys.modules[name]
