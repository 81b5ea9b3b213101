"""A PIO state machine on CircuitPython, with the members of pio.py's."""

from array import array

import rp2pio
from microcontroller import cpu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .pin import Pin


class StateMachine:
    def __init__(
        self, code: "list[int]", wrap: int, side: "Pin", outs: "Any", sets: "Any", dma: bool
    ) -> None:
        pins = {}
        for name, run in (("out", outs), ("set", sets)):
            if run:
                pins["first_%s_pin" % name] = run[0][0].raw
                pins[name + "_pin_count"] = len(run)
                pins["initial_%s_pin_state" % name] = sum(
                    level << at for at, (_, level) in enumerate(run)
                )
        # rp2pio knows a loaded program by its address, so no other may be put at that address.
        self._program = array("H", code)
        try:
            self._sm = rp2pio.StateMachine(
                self._program,
                0,
                first_sideset_pin=side.raw,
                auto_pull=dma,
                out_shift_right=False,
                in_shift_right=False,
                wait_for_txstall=dma,
                user_interruptible=False,
                wrap_target=wrap,
                **pins,
            )
        except RuntimeError as error:
            if "pystack" in str(error):
                raise  # no fault of PIO's
            raise OSError("%s: deinit() another user, or use BitBangTransport" % error)
        self.raw = self  # put(), get(), rx_fifo() and exec() below are rp2.StateMachine's
        self._word = array("I", (0,))
        self._views: dict[int, Any] = {}

    def divide(self, value: int) -> None:
        self._sm.frequency = cpu.frequency * 256 // value

    def write(self, data: bytearray, us: int) -> None:
        try:
            if id(data) not in self._views:
                if len(self._views) > 3:
                    self._views.clear()
                # Holding `data` keeps its id from being reused.
                self._views[id(data)] = (memoryview(data).cast("I"), data)
        except KeyboardInterrupt:
            self.write(data, us)
            raise
        self._sm.write(self._views[id(data)][0], swap=True)

    def write_during(self, data: bytearray, action: "Callable[[], None]") -> None:
        try:
            self._sm.background_write(memoryview(data).cast("I"), swap=True)
            action()
        finally:
            self._sm.write(array("I", (0,)))  # the program skips zeros; this waits until it has

    def put(self, word: int) -> None:
        self._word[0] = word
        self._sm.write(self._word)

    def rx_fifo(self) -> int:
        return int(self._sm.in_waiting)

    def get(self, buffer: None, shift: int) -> None:
        self._sm.clear_rxfifo()

    def exec(self, instruction: int) -> None:
        self._sm.run(array("H", (instruction,)))

    def close(self) -> None:
        self._views.clear()
        self._sm.deinit()
