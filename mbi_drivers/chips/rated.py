"""What a current meter asks of a sign and its chips, without the heap that their code takes."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..scan.engine import Engine
    from .stand_in import StandIn


class Rated:
    """For chips that have no gain, whose currents never change."""

    width = 16

    def __init__(self, device: "StandIn", engine: "Engine") -> None:
        self._chain, self._engine, self._rating = self, engine, device.rating
        self.lanes, self.lines = engine.columns.wires.lanes, engine.rows.lines
        self.chips, self.max_value = engine.columns.clocks // self.width, (1 << engine.bits) - 1

    def __len__(self) -> int:
        return self.lanes * self.lines * self.chips * self.width

    def _currents(self) -> "list[float]":
        return self._rating.known_ma()

    current_ma = property(_currents)

    def _current_index(self, lane: int, chip: int, output: int) -> int:
        return lane

    def _settings_version(self) -> object:
        return None

    def _own_pins(self) -> "list[Pin]":
        return self._engine.columns.oe
