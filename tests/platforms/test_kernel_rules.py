"""The rules in native/__init__.py: each is needed, and the kernels keep them.

A kernel that breaks one may still pass test_machine_code.py, in a branch that no workload takes.
"""

import ast
from array import array

import pytest
from private_runtime import ROOT
from rigs import machine_code
from rigs.machine_code import ARCHITECTURES, COMPILERS, Fault

IN_REGISTERS = 3
NEAR = range(256)
THUMB = ("armv6m", "armv7emsp")


def _variables(function):
    names = [node for node in ast.walk(function) if isinstance(node, ast.Name)]
    stored = [node for node in names if isinstance(node.ctx, ast.Store)]
    stored.sort(key=lambda node: (node.lineno, node.col_offset))
    return list(dict.fromkeys([arg.arg for arg in function.args.args] + [n.id for n in stored]))


def _uncast(node):
    """A cast makes no code."""
    return _uncast(node.args[0]) if isinstance(node, ast.Call) else node


def _constants(source):
    names = {"const": int}
    for node in ast.parse(source).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.value).startswith("const("):
            exec(ast.unparse(node), names)
    return names


def breaches(function, constants):
    variables = _variables(function)
    to_bytes = {arg.arg for arg in function.args.args if ast.unparse(arg.annotation) == "ptr8"}
    for node in ast.walk(function):
        if isinstance(node, ast.Assign) and ast.unparse(node.value).startswith("ptr8("):
            to_bytes.update(map(ast.unparse, node.targets))

    def is_in_register(node):
        return ast.unparse(_uncast(node)) in variables[:IN_REGISTERS]

    for node in ast.walk(function):
        is_wrong = False
        if isinstance(node, ast.UnaryOp):
            is_wrong = isinstance(node.op, ast.USub | ast.Invert) and is_in_register(node.operand)
        elif isinstance(node, ast.Subscript):
            pointer, index = ast.unparse(node.value), node.slice
            if any(getattr(each, "id", None) in variables for each in ast.walk(index)):
                is_narrow = pointer in to_bytes or pointer.startswith("ptr8(")
                is_wrong = is_in_register(index) and not is_narrow
            elif isinstance(node.ctx, ast.Store):
                is_wrong = eval(ast.unparse(index), constants) != 0
            else:
                is_wrong = eval(ast.unparse(index), constants) not in NEAR
        if is_wrong:
            yield f"line {node.lineno}: {ast.unparse(node)}"


def test_the_kernels_keep_the_rules():
    found = [
        f"{path.name}, {breach}"
        for path in (ROOT / "mbi_drivers/native").glob("*.py")
        for function, decorator in machine_code.decorated(path.read_text())
        if decorator == "viper"
        for breach in breaches(function, _constants(path.read_text()))
    ]
    assert not found


# What is forbidden, its way round, the result for n = 5 and p[i] = i, and the builds that fail.
FAULTS = {
    "constant store": (
        "x = p[9]; p[1] = n; return p[1]",
        "x = p[9]; ptr32(int(p) + 4)[0] = n; return p[1]",
        5,
        {("1.25", "xtensawin")},
    ),
    "negative index": (
        "q = ptr32(int(p) + 16); return q[-1]",
        "q = ptr32(int(p) + 16); return ptr32(int(q) - 4)[0]",
        3,
        {(version, "xtensawin") for version in COMPILERS[1:]},
    ),
    "far index": (
        "q = p; return q[256]",
        "q = p; return ptr32(int(q) + 1024)[0]",
        256,
        {(version, "xtensawin") for version in COMPILERS[1:]},
    ),
    "index in a register": (
        "x = p[n]; return x + n",
        "x = ptr32(int(p) + 4 * n)[0]; return x + n",
        10,
        {(version, arch) for version in ("1.26", "1.27") for arch in (*THUMB, "rv32imc")},
    ),
    "negation": (
        "x = -n; y = ~n; return x + y + n",
        "x = 0 - n; y = n ^ -1; return x + y + n",
        -6,
        {(version, arch) for version in COMPILERS[:4] for arch in ARCHITECTURES},
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_rule_avoids_a_real_fault(tmp_path, fault):
    forbidden, way_round, expected, wrong_builds = FAULTS[fault]
    source = "".join(
        f"@micropython.viper\ndef {name}(p: ptr32, n: int) -> int:\n    {body}\n"
        for name, body in (("forbidden", forbidden), ("way_round", way_round))
    )
    assert [any(breaches(node, {})) for node, _ in machine_code.decorated(source)] == [True, False]
    (tmp_path / "sample.py").write_text(source)

    def is_right(kernel):
        call = machine_code.Heap().call(kernel, (array("I", range(300)), 5))
        try:
            return machine_code.run(kernel, call).result == expected
        except Fault:
            return False

    builds = {(version, arch) for version in COMPILERS for arch in ARCHITECTURES}
    builds.remove(machine_code.BROKEN)
    kernels = {build: machine_code.load(tmp_path / "sample.py", *build) for build in builds}
    assert all(is_right(each["way_round"]) for each in kernels.values())
    wrong = {build for build in builds if not is_right(kernels[build]["forbidden"])}
    assert wrong == wrong_builds & builds
