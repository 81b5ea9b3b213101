"""CircuitPython's smaller source does what the source it was made from does."""

import dis

from mbi_drivers.cli.common.builds.stripping import stripped
from mbi_drivers.cli.common.builds.targets import TARGETS, modules, read

SOURCE = """
from mbi_drivers._guards import const
RUNTIME, a, shared, count = "circuitpython", 100, 7, 0
_STEP = const(1 << 2)
_BACK = const(-_STEP)

class Thing:
    def scaled(self, b, *, factor=_STEP * 2):
        global count
        count += 1
        first, second = b + a, _BACK ** 2
        first, second = second, first
        squares = [shared * shared for shared in range(3)]
        def inner(extra):
            nonlocal second
            second += extra
            return first + shared
        if RUNTIME == "micropython":
            return "elsewhere"
        elif RUNTIME != "circuitpython":
            return "elsewhere"
        return inner(extra=factor), second, squares, 1 if RUNTIME == "cpython" else f"{first}"

result = Thing().scaled(b=1), Thing().scaled(2, factor=3), count
"""


def test_names_go_and_results_stay():
    small, before, after = stripped(SOURCE, for_circuitpython=True), {}, {}
    exec(SOURCE, before)
    exec(small, after)
    assert after["result"] == before["result"]
    assert not [gone for gone in ("_STEP", "const", "first", "squares", "else") if gone in small]


def globals_read(code):
    names = {each.argval for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL"}
    return names.union(*(globals_read(each) for each in code.co_consts if type(each) is type(code)))


def test_no_module_loses_a_global_that_it_reads():
    for name in modules(TARGETS["circuitpython"]):
        source = read(name).decode()
        small = stripped(source, for_circuitpython=True)
        before, after = (compile(each, name, "exec") for each in (stripped(source), small))
        assert globals_read(after) <= globals_read(before), name
        assert not globals_read(after) & set(before.co_names) - set(after.co_names), name
