"""pio.py's StateMachine on CircuitPython."""

from array import array

import rp2pio

from .. import cpu_hz
from .board_pin import explained

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..pin import Pin
    from ..rp2.pio import Run

_VIEWS = 6  # enough for the streams of a frame


class Rp2pioMachine:
    _launched: "memoryview | None" = None

    def __init__(
        self, code: "array[int]", wrap: int, side: "Pin", outs: "Run", sets: "Run", is_fed: bool
    ) -> None:
        # Keywords in the call itself would take CircuitPython's short stack twice.
        keywords: dict[str, object] = {"first_sideset_pin": side.raw, "wrap_target": wrap}
        keywords["auto_pull"] = keywords["wait_for_txstall"] = is_fed
        keywords["out_shift_right"] = keywords["in_shift_right"] = keywords[
            "user_interruptible"
        ] = False
        for name, run in (("out", outs), ("set", sets)):
            if run:
                keywords["first_%s_pin" % name] = run[0][0].raw
                keywords[name + "_pin_count"] = len(run)
                levels = sum(level << at for at, (_, level) in enumerate(run))
                keywords["initial_%s_pin_state" % name] = levels
        # rp2pio knows a loaded program by its address, so no other may be put at that address.
        self._code = code
        try:
            self._machine = rp2pio.StateMachine(code, 0, **keywords)
        except ValueError as error:
            raise explained(error)
        except RuntimeError as error:
            if "pystack" in str(error):
                raise  # no fault of PIO's
            raise OSError("%s: deinit() another user, or use BitBangTransport" % error)
        self._word = array("I", (0,))
        self._views: dict[int, memoryview] = {}
        self._held: list[bytearray] = []  # so that no id is reused

    def divide(self, divider: int) -> None:
        self._machine.frequency = cpu_hz() * 256 // divider

    def _view(self, data: bytearray) -> None:
        if len(self._held) == _VIEWS:
            self._views, self._held = {}, []
        self._held.append(data)
        self._views[id(data)] = memoryview(data).cast("I")

    def write(self, data: bytearray) -> None:
        try:
            if id(data) not in self._views:
                self._view(data)
        except KeyboardInterrupt:
            self.write(data)
            raise
        self._machine.write(self._views[id(data)], swap=True)

    begin = write  # see SENDS_IN_BACKGROUND

    def launch(self, data: bytearray) -> None:
        self._launched = memoryview(data).cast("I")
        self._machine.background_write(self._launched, swap=True)

    def end(self) -> None:
        if self._launched:  # before any background write, `writing` is true for ever
            while self._machine.writing:
                pass
            self.put(0)  # the program skips zeros, and this waits until it has
            self._launched = None

    def put(self, word: int) -> None:
        self._word[0] = word
        self._machine.write(self._word)

    def check(self) -> None:
        """No other code can reach it."""

    def has_pushed(self) -> bool:
        return bool(self._machine.in_waiting)

    def forget_pushes(self) -> None:
        self._machine.clear_rxfifo()

    def execute(self, instruction: int) -> None:
        self._machine.run(array("H", (instruction,)))

    def close(self) -> None:
        self._views, self._held = {}, []
        self._machine.deinit()
