"""Builds a module with a chosen mpy-cross, and takes its machine code out of the .mpy file."""

import ast
import functools
import io
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import mpy_cross
import pytest

# The newest is the installed package. The Makefile puts the others in FOLDER.
COMPILERS = ("1.25", "1.26", "1.27", "1.28", "1.29")
NEWEST = COMPILERS[-1]
FOLDER = Path(sys.prefix, "mpy-cross")
ARCHITECTURES = ("armv6m", "armv7emsp", "rv32imc", "xtensawin")
BROKEN = ("1.25", "rv32imc")  # in PyPI's build, every function sets its stack up wrongly

# From MicroPython's py/persistentcode.c and .h, for version 6.
_BYTECODE, _NATIVE, _VIPER, _ASSEMBLY = range(4)
_HAS_CHILDREN, _HAS_ARCH_FLAGS = 4, 0x40
_STR, _BYTES, _TUPLE = 5, 6, 10  # the types before _STR have no content


class Kernel(NamedTuple):
    """Equal where two compilers made the same code."""

    arch: str
    code: bytes
    is_viper: bool
    takes: tuple  # the annotations
    returns: str


def decorated(source):
    """Each function under a `micropython` decorator, as (node, decorator), in source order."""
    found = [
        (node, name.removeprefix("micropython."))
        for node in ast.walk(ast.parse(source))
        for name in map(ast.unparse, getattr(node, "decorator_list", ()))
        if name.startswith("micropython.")
    ]
    return sorted(found, key=lambda each: each[0].lineno)


def package(version):
    """The folder of that release's `mpy_cross` package."""
    folder = (
        Path(mpy_cross.__file__).parent if version == NEWEST else FOLDER / version / "mpy_cross"
    )
    if not folder.exists():
        pytest.skip(f"mpy-cross {version} is not installed: run `make compilers`")
    return folder


@functools.cache
def _executable(version):
    (path,) = package(version).glob("mpy-cross*")
    assert f" v{version}." in subprocess.check_output([path, "--version"], text=True)
    return path


@functools.cache
def load(path, version, arch):
    """The file's kernels by name, or the SyntaxError that the board would raise."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out.mpy")
        command = [_executable(version), f"-march={arch}", "-o", out, path]
        result = subprocess.run(command, capture_output=True, text=True)
        if result.returncode:
            raise SyntaxError(f"mpy-cross {version} for {arch}: {result.stderr}")
        codes = _machine_code(io.BytesIO(out.read_bytes()))
    kernels = {}
    for (node, _), (kind, code) in zip(decorated(Path(path).read_text()), codes, strict=True):
        takes = tuple(_annotation(each.annotation, kind) for each in node.args.args)
        returns = _annotation(node.returns, kind)
        assert node.name not in kernels
        kernels[node.name] = Kernel(arch, code, kind == _VIPER, takes, returns)
    return kernels


def _annotation(node, kind):
    return ast.unparse(node) if node else "object" if kind == _VIPER else "word"


def _number(file):
    value = 0
    while True:
        (byte,) = file.read(1)
        value = value << 7 | byte & 127
        if byte < 128:
            return value


def _machine_code(file):
    header = file.read(4)
    assert header[:2] == b"M\x06"
    if header[2] & _HAS_ARCH_FLAGS:
        _number(file)
    names, constants = _number(file), _number(file)
    for _ in range(names):
        size = _number(file)
        if not size & 1:  # else it is built into the firmware
            file.read(size // 2 + 1)
    for _ in range(constants):
        _skip_constant(file)
    codes = list(_functions(file))
    assert not file.read()
    return codes


def _skip_constant(file):
    (kind,) = file.read(1)
    if kind == _TUPLE:
        for _ in range(_number(file)):
            _skip_constant(file)
    elif kind >= _STR:
        file.read(_number(file) + (kind in (_STR, _BYTES)))


def _functions(file):
    head = _number(file)
    kind, code = head & 3, file.read(head >> 3)
    assert kind != _NATIVE, "@micropython.native needs the whole runtime: use viper"
    if kind != _BYTECODE:
        for _ in range(3 if kind == _ASSEMBLY else 1):  # flags, then the signature
            _number(file)
        yield kind, code
    for _ in range(_number(file) if head & _HAS_CHILDREN else 0):
        yield from _functions(file)
