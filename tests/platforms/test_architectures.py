"""All device code compiles for every architecture that it is meant to run on."""

import pytest
from rigs.package import package_files

# The architecture's number in an .mpy header, from MicroPython's py/persistentcode.h.
ARCHITECTURES = {None: 0, "armv6m": 4, "armv7emsp": 7, "xtensawin": 10, "rv32imc": 11}


@pytest.mark.parametrize("arch", ARCHITECTURES)
def test_compiles(arch):
    files = package_files("mpy", arch)
    assert ("lib/mbi_drivers/native/shift_lanes.mpy" in files) == bool(arch)
    for name, header in files.items():
        is_kernel = "/native/" in name and "__init__" not in name
        assert header[2] >> 2 == (ARCHITECTURES[arch] if is_kernel else 0), name
