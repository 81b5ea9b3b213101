"""CircuitPython's and Blinka's `board`, `digitalio`, `pwmio`, `busio` and `microcontroller`."""

import functools
import re
from types import ModuleType, SimpleNamespace
from typing import Any

from .... import sim
from . import module
from .clock import Clock

CPU_HZ = 125_000_000


class Pin:
    def __init__(self, wire: sim.Pin) -> None:
        self.wire, self.id = wire, wire.name

    def __repr__(self) -> str:
        return f"board pin {self.id}"


class _Held:
    def deinit(self) -> None:
        """The wire keeps its level."""

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()


class DigitalInOut(_Held):
    def __init__(self, pin: Pin) -> None:
        self._wire = pin.wire
        self.direction = "input"
        self._pull: str | None = None

    def switch_to_output(self, value: bool = False, drive_mode: object = None) -> None:
        self.direction, self.value = "output", value

    def switch_to_input(self, pull: str | None = None) -> None:
        self.direction, self.pull = "input", pull

    @property
    def pull(self) -> str | None:
        return self._pull

    @pull.setter
    def pull(self, pull: str | None) -> None:
        self._pull = pull
        if pull == "up":
            self._wire._pull_up()

    @property
    def value(self) -> bool:
        return bool(self._wire.value())

    @value.setter
    def value(self, level: bool) -> None:
        self._wire.value(level)


class PWMOut(_Held):
    def __init__(self, pin: Pin, *, duty_cycle: int = 0, frequency: int = 500, **_: Any) -> None:
        self._wire = pin.wire
        vars(self).update(frequency=frequency)
        self.duty_cycle = duty_cycle

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name in ("duty_cycle", "frequency"):
            self._wire.pwm(vars(self)["frequency"], self.duty_cycle / 65535)

    def deinit(self) -> None:
        self._wire.value(self._wire.level)


class SPI(_Held):
    """Only something to pass as `spi=`."""

    def __init__(self, *pins: Pin, **named_pins: Pin) -> None:
        pass


def modules(clock: Clock) -> list[ModuleType]:
    @functools.cache
    def pin(name: str) -> Pin:
        """GP3, D3, IO3 and GPIO3 are the bench's pin 3. Others, such as SCK, keep their names."""
        if not name[:1].isupper():
            raise AttributeError(f"the simulated board has no {name}")
        numbered = re.fullmatch(r"(?:GP|GPIO|IO|D)(\d+)", name)
        return Pin(clock.bench.pin(int(numbered[1]) if numbered else name))

    return [
        module("board", __getattr__=pin, board_id="simulator", SPI=SPI),
        module("busio", SPI=SPI),
        module("pwmio", PWMOut=PWMOut),
        module(
            "digitalio",
            Pin=Pin,
            DigitalInOut=DigitalInOut,
            Direction=SimpleNamespace(INPUT="input", OUTPUT="output"),
            Pull=SimpleNamespace(UP="up", DOWN="down"),
            DriveMode=SimpleNamespace(PUSH_PULL="push-pull", OPEN_DRAIN="open-drain"),
        ),
        module(
            "microcontroller",
            Pin=Pin,
            pin=module("microcontroller.pin", __getattr__=pin),
            cpu=SimpleNamespace(frequency=CPU_HZ),
            delay_us=clock.wait,
        ),
    ]
