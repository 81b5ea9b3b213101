"""Records a bench's pins, and writes them as a VCD."""

import math
import struct
from collections.abc import Iterator
from typing import IO, Any, cast

from vcd import VCDWriter

from ...sim import Bench, OneHotRows, Pin, Pwm, ShiftRows
from ...sim.models.wiring import Wiring
from ..decode.captures.vcd_file import EXACT

_EVENT = struct.Struct("<qHdd")  # time, pin, level or duty, and Hz if it is PWM
# PWM is drawn for this many cycles on each side of any other edge, and is x in between.
_CYCLES = 16
_RUNT_NS = 500

_Change = tuple[int, int, int | str]


class _Tap:
    """Takes the place of a pin's `history`."""

    def __init__(self, bench: "RecordingBench", index: int) -> None:
        self._bench, self._index = bench, index

    def append(self, event: tuple[int, int | Pwm]) -> None:
        (time_ns, signal), bench = event, self._bench
        if isinstance(signal, Pwm):
            bench.spool.write(_EVENT.pack(time_ns, self._index, signal.duty, signal.hz))
            while bench.tick_ns > max(1, min(signal.high_ns, signal.low_ns) / 10):
                bench.tick_ns //= 10
        else:
            bench.spool.write(_EVENT.pack(time_ns, self._index, signal, 0))
        while time_ns % bench.tick_ns:
            bench.tick_ns //= 10


class RecordingBench(Bench):
    """A VCD names its wires first, but roles are known only later, so edges wait in `spool`."""

    def __init__(self, spool: IO[bytes]) -> None:
        super().__init__()
        self.spool = spool
        self.tick_ns = 100  # as coarse as the edges allow: sigrok makes a sample of each tick

    def pin(self, name: str | int) -> Pin:
        pin = super().pin(name)
        if pin.history is None:
            pin.history = cast(Any, _Tap(self, len(self.pins) - 1))
        return pin

    def write_vcd(self, file: IO[str]) -> None:
        if not self.pins:
            raise ValueError("there is nothing to save: the script used no pin")
        names: dict[Pin, str] = {}
        for number, chain in enumerate(self.chains, 1):
            for pin, role in _roles(chain._wiring):
                if pin is not None:
                    names.setdefault(pin, role if number == 1 else f"CHAIN{number}_{role}")
        wirings = [chain._wiring for chain in self.chains]
        pulled_up = {pin for each in wirings if not each.oe_active for pin in each.oe_wires}
        for pin in self.pins.values():
            names.setdefault(pin, "PIN_" + "_".join(str(pin.name).split()))

        tick = self.tick_ns
        writer = VCDWriter(file, f"{tick} ns", date="", comment=EXACT, check_values=False)
        by_pin = {
            pin: writer.register_var("mbi", name, "wire", 1, init=int(pin in pulled_up))
            for pin, name in names.items()
        }
        wires = [by_pin[pin] for pin in self.pins.values()]
        for time_ns, index, level in self._changes():
            writer.change(wires[index], (time_ns + tick // 2) // tick, level)
        # Viewers drop a change at the very last time.
        writer.close(self.now // tick + 2)

    def _events(self) -> Iterator[tuple[int, int, float, float]]:
        self.spool.seek(0)
        while block := self.spool.read(4096 * _EVENT.size):
            yield from _EVENT.iter_unpack(block)
        yield self.now, -1, 0, 0

    def _changes(self) -> Iterator[_Change]:
        waves: dict[int, Pwm] = {}
        before = 0
        for time_ns, index, level, hz in self._events():
            if waves and time_ns > before:
                edges = []
                for each, wave in waves.items():
                    # Where PWM stops within a cycle is chance, so no runt pulse is drawn there.
                    end = time_ns - min(_RUNT_NS, wave.high_ns, wave.low_ns) * (each == index)
                    edges += [(at, each, value) for at, value in _pwm(wave, before, end)]
                yield from sorted(edges, key=lambda edge: edge[0])
            before = time_ns
            waves.pop(index, None)
            if hz:
                waves[index] = Pwm(hz, level, time_ns)
            if index >= 0:
                yield time_ns, index, 1 if hz else int(level)


def _pwm(wave: Pwm, after_ns: int, until_ns: float) -> Iterator[tuple[int, int | str]]:
    period = 1e9 / wave.hz
    first, last = (math.floor((at - wave.start_ns) / period) for at in (after_ns, until_ns))
    cycles = range(first, last + 2)
    is_cut = len(cycles) > 2 * _CYCLES + 1
    for cycle in [*cycles[: _CYCLES + 1], *cycles[-_CYCLES:]] if is_cut else cycles:
        start = wave.start_ns + cycle * period
        edges: list[tuple[int, int | str]] = [(round(start), 1), (round(start + wave.high_ns), 0)]
        if is_cut and cycle == first + _CYCLES:
            edges = [(round(start), "x")]
        yield from (edge for edge in edges if after_ns < edge[0] <= until_ns)


def _roles(wiring: Wiring) -> Iterator[tuple[Pin | None, str]]:
    """The names that `mbi decode` looks for."""
    yield from ((pin, f"SDI{lane or ''}") for lane, pin in enumerate(wiring.sdi))
    yield from ((wiring.clk, "CLK"), (wiring.le, "LE"), (wiring.gclk, "GCLK"))
    oe, groups = ("OE", "OEH")[wiring.oe_active], "ABC" if len(set(wiring.oe)) > 1 else [""]
    yield from ((pin, oe + group) for pin, group in zip(wiring.oe_wires, groups))
    if isinstance(wiring.rows, ShiftRows):
        yield from zip(wiring.row_pins, ("ROW_CLK", "ROW_DATA", "ROW_BLANK"))
    else:
        rows = wiring.rows
        prefix = ("ROW", "ROWH")[rows.active] if isinstance(rows, OneHotRows) else "A"
        yield from ((pin, f"{prefix}{n}") for n, pin in enumerate(wiring.row_pins))
    yield from ((pin, f"SDO{lane or ''}") for lane, pin in enumerate(wiring.sdo))
