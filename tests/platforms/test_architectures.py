"""All device code compiles for every architecture that it is meant to run on."""

import pytest
from rigs.package import NATIVE_DECORATOR, compile_mpy, package_files

# The architecture's number in an .mpy header, from MicroPython's py/persistentcode.h.
ARCHITECTURES = {None: 0, "armv6m": 4, "armv7emsp": 7, "xtensawin": 10, "rv32imc": 11}


@pytest.mark.parametrize("arch", ARCHITECTURES)
def test_compiles(arch):
    sources = package_files("py", native=bool(arch))
    if arch and not arch.startswith("arm"):
        del sources["lib/mbi_drivers/native/shift_thumb.py"]
    assert ("lib/mbi_drivers/native/shift_lanes.py" in sources) == bool(arch)
    for name, source in sources.items():
        header = compile_mpy(name.removeprefix("lib/"), source, arch)
        native = NATIVE_DECORATOR.search(source)
        assert header[2] >> 2 == (ARCHITECTURES[arch] if native else 0), name
