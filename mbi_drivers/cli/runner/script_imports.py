"""Lets a script import its board file and its neighbours, for one run."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from ..common.python_files import compiled
from .stand_ins.install import replaced

Compiler = Callable[[bytes, str], CodeType]


class _BoardFile(MetaPathFinder, Loader):
    """Runs the file at its first import, and once only whichever name is used."""

    def __init__(self, path: Path, compiler: Compiler) -> None:
        self.names = {"wiring", path.stem}
        self._path, self._compiler = path, compiler
        self._module: ModuleType | None = None

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self.names else None

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return self._module

    def exec_module(self, module: ModuleType) -> None:
        if self._module is None:
            module.__file__ = str(self._path)
            exec(self._compiler(self._path.read_bytes(), str(self._path)), vars(module))
            self._module = module


@contextmanager
def board_file(path: Path, compiler: Compiler = compiled) -> Iterator[None]:
    finder = _BoardFile(path, compiler)
    # A file named board.py must not hide CircuitPython's module.
    finder.names -= sys.modules.keys() - {"wiring"}
    sys.meta_path.insert(0, finder)
    try:
        with replaced(dict.fromkeys(finder.names)):
            yield
    finally:
        sys.meta_path.remove(finder)


class _NeighbourLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, compiler: Compiler) -> None:
        super().__init__(name, path)
        self._compiler = compiler

    def get_code(self, fullname: str) -> CodeType:
        return self._compiler(self.get_data(self.path), self.path)


class _Neighbours(MetaPathFinder):
    """Finds what Python would, but reads the folder's modules as the script itself is read."""

    def __init__(self, folder: Path, compiler: Compiler) -> None:
        self._folder, self._compiler = folder, compiler

    def holds(self, name: str, file: str | None) -> bool:
        top, path = name.partition(".")[0], Path(file or "")
        is_local = path == self._folder / f"{top}.py" or self._folder / top in path.parents
        return is_local and top != "mbi_drivers"

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec and isinstance(spec.loader, SourceFileLoader) and self.holds(name, spec.origin):
            spec.loader = _NeighbourLoader(name, spec.loader.path, self._compiler)
            return spec
        return None


@contextmanager
def neighbours(folder: Path, compiler: Compiler = compiled) -> Iterator[None]:
    """Modules from the folder are forgotten afterwards, as they hold this run's pins."""
    before, finder = set(sys.modules), _Neighbours(folder, compiler)
    sys.path.insert(0, str(folder))
    sys.meta_path.insert(sys.meta_path.index(PathFinder), finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        sys.path.remove(str(folder))
        for name in sys.modules.keys() - before:
            if finder.holds(name, vars(sys.modules[name]).get("__file__")):
                del sys.modules[name]
