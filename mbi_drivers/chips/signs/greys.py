"""Grey levels on on/off chips, static or multiplexed, which hardware keeps up with no CPU."""

from ..._guards import fixed, whole
from ...scan.choose_engine import plane_engine
from . import Sign, wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...scan.engine import Engine
    from ...scan.rows import Rows
    from ..common.channels import User
    from ..common.onoff import OnOffDriver


class Greys(Sign):
    """Channels of `bits` bits."""

    bits: int = fixed("bits")

    def __init__(
        self,
        driver: "OnOffDriver",
        *,
        bits: int = 8,
        lines: int = 1,
        address: "Rows | Sequence[object]" = (),
    ) -> None:
        """`driver` needs an `oe` pin, and belongs to this object from now on."""
        columns, rows = wiring(driver, lines, address, "Greys")
        bits = whole("bits", bits, 1, 8)
        driver._check_greys(columns.duties)
        engine = plane_engine(columns.wires, columns.oe, rows)(columns, rows, bits)
        Sign.__init__(self, driver, engine, address)

    def __repr__(self) -> str:
        return "<Greys, %d bits, %d line(s) on %r>" % (self.bits, self.lines, self.driver)


def on_engine(
    driver: "OnOffDriver", engine: "Engine", address: object, users: "Sequence[User]"
) -> Greys:
    """For an engine that is running already."""
    sign = object.__new__(Greys)
    sign._take(driver, engine, address)
    for user in users:
        sign._attach(user)
    return sign
