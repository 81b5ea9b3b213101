"""The kinds of firmware that we build for, and which modules each can run."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

PACKAGE = Path(__file__).resolve().parents[2]
SHIPPED = Path(__file__).with_name("shipped.txt")
_HOST_ONLY = ("sim", "cli")
LINKED_PLATFORMS = ("rp2", "esp32")

# Reached only where there is no MicroPython: it has `framebuf`, `rp2` and the kernels instead.
NOT_FOR_MICROPYTHON = (
    "mbi_drivers/chips/signs/on_matrix.py",
    "mbi_drivers/graphics/bitmaps.py",
    "mbi_drivers/graphics/canvas.py",
    "mbi_drivers/graphics/canvas_shapes.py",
    "mbi_drivers/graphics/font.py",
    "mbi_drivers/graphics/raster.py",
    "mbi_drivers/panels/canvas.py",
    "mbi_drivers/panels/outputs/matrix_frame.py",
    "mbi_drivers/panels/outputs/matrix_rules.py",
    "mbi_drivers/panels/packers/filters.py",
    "mbi_drivers/panels/packers/frame_circuitpython.py",
    "mbi_drivers/panels/packers/frame_plain.py",
    "mbi_drivers/panels/packers/grids.py",
    "mbi_drivers/panels/packers/levels_circuitpython.py",
    "mbi_drivers/panels/packers/pack_circuitpython.py",
    "mbi_drivers/ports/circuitpython/matrix.py",
    "mbi_drivers/ports/circuitpython/no_turns.py",
    "mbi_drivers/ports/circuitpython/pio_rp2pio.py",
)

# Every platform keeps rp2/pio.py, with which PIOTransport says why it cannot run there.
_ESP32_PORT = (
    "mbi_drivers/ports/esp32/",
    "mbi_drivers/native/controls.py",
    "mbi_drivers/native/planes_viper.py",
    "mbi_drivers/panels/packers/planes_wide.py",
    "mbi_drivers/scan/slots.py",
)
_NOT_FOR_PLATFORM = {
    "rp2": _ESP32_PORT,
    "circuitpython": _ESP32_PORT,
    "esp32": ("mbi_drivers/ports/rp2/pio_", "mbi_drivers/ports/rp2/pwm"),
}

# By their number in sys.implementation._mpy. Any other CPU gets no kernels.
_ARCHITECTURES = {
    2: "x64",
    4: "armv6m",
    5: "armv7m",
    6: "armv7em",
    7: "armv7emsp",
    8: "armv7emdp",
    10: "xtensawin",
    11: "rv32imc",
}


@dataclass(frozen=True)
class Target:
    form: Literal["mpy", "source", "circuitpython"]
    arch: str | None = None
    """mpy-cross's name for the CPU, or None for no kernels."""
    platform: str | None = None
    """The board's sys.platform, if it is known. The other platforms' ports are left out."""

    def __str__(self) -> str:
        if self.form == "circuitpython":
            return "source for CircuitPython"
        kernels = f"{self.arch} kernels" if self.arch else "no native kernels"
        return f"{'bytecode' if self.form == 'mpy' else 'source'} with {kernels}"


TARGETS = {
    "rp2040": Target("mpy", "armv6m", "rp2"),
    "rp2350": Target("mpy", "armv7emsp", "rp2"),
    "rp2350-riscv": Target("mpy", "rv32imc", "rp2"),
    "esp32": Target("mpy", "xtensawin", "esp32"),
    "esp32-riscv": Target("mpy", "rv32imc", "esp32"),
    "bytecode": Target("mpy"),
    "circuitpython": Target("circuitpython"),
}


def for_firmware(mpy: int, compiler: tuple[int, int], platform: str | None = None) -> Target:
    """`mpy` is the board's sys.implementation._mpy, or 0 if it loads no .mpy files."""
    version, sub_version, arch = mpy & 0xFF, mpy >> 8 & 3, _ARCHITECTURES.get(mpy >> 10 & 15)
    if version != compiler[0]:
        return Target("source", arch, platform)
    # Only machine code depends on the sub-version.
    return Target("mpy", arch if sub_version == compiler[1] else None, platform)


def read(name: str) -> bytes:
    return (PACKAGE.parent / name).read_bytes()


def is_kernel(name: str) -> bool:
    return name.startswith("mbi_drivers/native/")


def all_modules() -> list[str]:
    """Names such as "mbi_drivers/chips/mbi5030.py"."""
    paths = sorted(path.relative_to(PACKAGE.parent) for path in PACKAGE.rglob("*.py"))
    return [path.as_posix() for path in paths if path.parts[1] not in _HOST_ONLY]


def shipped_modules() -> dict[str, str]:
    """Every module that a board may hold, with the release that first had it."""
    rows = (line.split() for line in SHIPPED.read_text().splitlines() if line[:1].isdigit())
    return {f"{folder}{stem}.py": release for release, folder, *stems in rows for stem in stems}


def micropython_modules() -> list[str]:
    return [name for name in all_modules() if name not in NOT_FOR_MICROPYTHON]


def modules(target: Target) -> list[str]:
    names = all_modules() if target.form == "circuitpython" else micropython_modules()
    others = _NOT_FOR_PLATFORM.get(target.platform or target.form, ())
    names = [name for name in names if not name.startswith(others)]
    if not target.arch:
        return [name for name in names if not is_kernel(name)]
    if target.arch.startswith("arm"):
        return names
    return [name for name in names if b"@micropython.asm_thumb" not in read(name)]
