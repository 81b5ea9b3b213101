"""Where each module goes in a linked build.

A module costs a board about 300 bytes of heap, a file 4 KiB of flash, and a folder 8. So modules
that mostly load together become one, and private ones share a folder.
"""

from collections import Counter
from collections.abc import Iterable

ROOT = "mbi_drivers"
FOLDER = ROOT + ".linked"

# Programs import these, or the package makes up their names as it runs.
_IN_PLACE = "chips graphics native panels panels.clips panels.streaming ports receive"
_FOLDERS_IN_PLACE = ("native.", "graphics.fonts", "chips.mbi", "chips.icn", "chips.plain")
# Each goes where its first member does.
_GROUPS = (
    "ports _guards ports.turns ports.pins ports.generic.machine_pin ports.generic.soft_reset"
    " transports transports.stream transports.choose chips.limits",
    "transports.pio ports.rp2 ports.rp2.pio ports.rp2.pio_machine",
    "transports.spi ports.generic.spi_machine",
    "transports.readback chips.common.inspector ports.watch",
    "transports.pin_shifter scan.pin_scanner",
    "ports.circuitpython.board_pin ports.generic.object_pin ports.circuitpython.board_numbers"
    " ports.circuitpython.spi_busio",
    "chips.common.driver chips.common.channels chips.common.frame",
    "chips.catalogue chips.markings",
    "chips.questions chips.mbi5037_guesses",
    "scan.hub75_rows scan.row_drivers",
    "scan.cpu_engine ports.strobe",
    "panels.clips ports.streams graphics.blocks",
    "graphics.accents graphics.plain_glyphs",
    "diagnosis.commands diagnosis.probing diagnosis.sleeping",
    "chips.common.gain chips.common.grey",
    "chips.common.scanned scan.choose scan.gclk",
    "chips.signs chips.signs.plane_editor chips.signs.sensing",
    "scan.engine scan.choose_engine",
    "ports.rp2.pio_engine scan.timing",
    "ports.esp32.dma_engine scan.slots",
    "ports.rp2.pio_scan ports.rp2.pio_polled",
    "panels.panel panels.options panels.levels panels.feed panels.outputs panels.packers"
    " graphics.surface",
    "panels.outputs.streamed_lines panels.packers.pack",
    "panels.packers.pack_plain panels.packers.levels",
    "panels.guide panels.guide_maps ports.console",
    "diagnosis.selftest diagnosis.kernels",
    "receive.receiver ports.sockets receive.link receive.picture",
    "receive.datagrams receive.assembly ports.udp",
    "receive.opc ports.tcp",
    "receive.art_poll ports.own_address",
)


def homes(modules: Iterable[str]) -> dict[str, str]:
    """The name under which each is installed. A group's members come in its order."""
    names = [name.removeprefix(ROOT + ".") for name in modules if name != ROOT]
    groups = [[name for name in group.split() if name in names] for group in _GROUPS]
    groups += [[name] for name in names if not any(name in group for group in groups)]
    stems = Counter(group[0].rpartition(".")[2] for group in groups if group)
    found = {ROOT: ROOT}
    for first, *rest in filter(None, groups):
        home = f"{ROOT}.{first}"
        if first not in _IN_PLACE.split() and not first.startswith(_FOLDERS_IN_PLACE):
            parts = first.split(".")
            home = f"{FOLDER}.{'_'.join(parts[-1 if stems[parts[-1]] == 1 else -2 :])}"
        found |= {f"{ROOT}.{name}": home for name in (first, *rest)}
    return found
