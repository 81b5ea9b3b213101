"""Loads a private copy of the device code, which imports fakes in place of real modules.

The copy has its own `__import__`, so nothing reaches this interpreter's `sys.modules`.
"""

import __future__

import builtins
import functools
import importlib.util
import sys
from collections import ChainMap
from pathlib import Path
from types import ModuleType, SimpleNamespace

ROOT = Path(__file__).resolve().parents[2]


@functools.cache
def _compiled(name):
    """The module's code and its file, or None."""
    stem = ROOT.joinpath(*name.split("."))
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    if not path.exists():
        return None
    # MicroPython does not evaluate annotations, and viper's name types that do not exist.
    flags = __future__.annotations.compiler_flag
    return compile(path.read_text(), str(path), "exec", flags), path


class Runtime:
    """`fakes` maps names to modules."""

    def __init__(self, platform, implementation, fakes, suffix=".py"):
        self.modules = dict(fakes)
        self.modules["sys"] = SimpleNamespace(
            platform=platform,
            implementation=implementation,
            modules=ChainMap(self.modules, sys.modules) if platform == "linux" else self.modules,
        )
        if implementation.name == "micropython":
            self.modules["gc"] = SimpleNamespace(
                collect=int, threshold=lambda amount=None: -1, mem_free=lambda: 1 << 20
            )
        self.builtins = vars(builtins) | {"__import__": self._import}
        self._suffix = suffix

    def load(self, name):
        if name in self.modules:
            return self.modules[name]
        parent_name, _, leaf = name.rpartition(".")
        parent = parent_name and self.load(parent_name)
        if not _compiled(name):
            raise ImportError(f"no module named {name!r}")
        code, path = _compiled(name)
        module = self.modules[name] = ModuleType(name)
        module.__builtins__, module.__file__ = self.builtins, str(path.with_suffix(self._suffix))
        module.__package__ = name if path.stem == "__init__" else parent_name
        try:
            exec(code, vars(module))
        except BaseException:
            del self.modules[name]
            raise
        if parent:
            setattr(parent, leaf, module)
        return module

    def _import(self, name, names=None, _=None, wanted=(), level=0):
        if level:
            name = importlib.util.resolve_name("." * level + name, names["__package__"])
        if name.split(".")[0] != "mbi_drivers":
            return self.modules.get(name) or builtins.__import__(name, None, None, wanted)
        module = self.load(name)
        for each in wanted or ():
            if each not in vars(module) and each.islower() and _compiled(f"{name}.{each}"):
                self.load(f"{name}.{each}")
        return module if wanted else self.load("mbi_drivers")
