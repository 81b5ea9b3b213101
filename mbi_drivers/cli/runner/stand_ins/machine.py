"""MicroPython's `machine` and `micropython`."""

from datetime import datetime, timezone
from operator import attrgetter
from types import ModuleType
from typing import Any

from ....ports.generic import callbacks
from . import module
from .clock import Alarm, Clock

_RTC_READ_US = 100  # or a loop that polls it would never end


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    clock: Clock
    handlers: dict[int | str, tuple[Any, int, "Pin"]]  # with the trigger; one for each wire
    # No Python frame between a driver and the wire: a panel's frame has 250,000 writes.
    __call__ = property(attrgetter("value"))

    def __init__(self, name: int | str, /, *args: Any, **keywords: Any) -> None:
        if isinstance(name, int) and name < 0:
            raise ValueError("invalid pin")
        self.wire = self.clock.bench.pin(name)
        self.value, self.plane_engine = self.wire.value, self.wire.plane_engine
        self.init(*args, **keywords)

    def __repr__(self) -> str:
        return f"Pin({self.wire.name})"

    def init(self, mode: int = -1, pull: int | None = None, *, value: Any = None, **_: Any) -> None:
        if value is not None:
            self.value(value)
        elif pull == self.PULL_UP:
            self.wire._pull_up()

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(1 - self.wire.level)

    def irq(self, handler: Any = None, trigger: int = IRQ_FALLING | IRQ_RISING, **_: Any) -> None:
        """The handler runs at the script's next wait, as a timer's does."""
        if self.wire.name not in self.handlers:
            self.wire.add_listener(self._on_edge)
        self.handlers[self.wire.name] = handler, trigger, self

    def _on_edge(self, level: int) -> None:
        handler, trigger, pin = self.handlers[self.wire.name]
        if handler and trigger & (self.IRQ_RISING if level else self.IRQ_FALLING):
            self.clock.alarms[self] = Alarm(self.clock.bench.now, None, lambda: handler(pin))


class PWM:
    def __init__(self, pin: Pin, *, freq: int = 1000, duty_u16: int = 0) -> None:
        self._wire, self._hz, self._duty = pin.wire, freq, duty_u16
        self.init()

    def init(self, *, freq: int | None = None, duty_u16: int | None = None) -> None:
        self._hz = self._hz if freq is None else freq
        self._duty = self._duty if duty_u16 is None else duty_u16
        self._wire.pwm(self._hz, self._duty / 65535)

    def freq(self, hz: int | None = None) -> int:
        if hz is not None:
            self.init(freq=hz)
        return self._hz

    def duty_u16(self, duty: int | None = None) -> int:
        if duty is not None:
            self.init(duty_u16=duty)
        return self._duty

    def deinit(self) -> None:
        self._wire.value(self._wire.level)


class Timer:
    ONE_SHOT, PERIODIC = 0, 1

    clock: Clock

    def __init__(self, number: int = -1, /, **keywords: Any) -> None:
        if keywords:
            self.init(**keywords)

    def init(
        self, *, mode: int = PERIODIC, period: float = 1000, freq: float = 0, callback: Any = None
    ) -> None:
        self.deinit()
        if callback:
            period_ns = max(1000, round(1e9 / freq if freq > 0 else period * 1e6))
            self.clock.alarms[self] = Alarm(
                self.clock.bench.now + period_ns,
                period_ns if mode == self.PERIODIC else None,
                lambda: callback(self),
                # The models keep a scanned picture, so one pass stands for a whole sleep's.
                once_per_wait=getattr(callback, "__module__", "") == callbacks.__name__,
            )

    def deinit(self) -> None:
        self.clock.alarms.pop(self, None)


class SPI:
    """Writes in mode 0, so that other devices' traffic passes through the chips."""

    MSB, LSB = 0, 1

    def __init__(self, *_: Any, sck: Pin | None = None, mosi: Pin | None = None, **__: Any) -> None:
        self._sck, self._mosi = sck, mosi

    def init(self, *args: Any, **keywords: Any) -> None:
        """The bench sets the pace, whatever the rate."""

    deinit = init

    def write(self, data: bytes) -> None:
        if self._sck and self._mosi:
            for byte in data:
                for bit in range(7, -1, -1):
                    self._mosi.value(byte >> bit & 1)
                    self._sck.on()
                    self._sck.off()


class ADC:
    """Nothing on the bench is analogue, so every input reads half of its range."""

    CORE_TEMP = 4

    def __init__(self, source: object, **_: Any) -> None:
        pass

    def read_u16(self) -> int:
        return 0x8000


class RTC:
    """Starts at the PC's local time, and runs on the bench's. `time` follows it."""

    clock: Clock

    def __init__(self, number: int = 0) -> None:
        pass

    def datetime(self, given: tuple[int, ...] | None = None) -> tuple[int, ...] | None:
        self.clock.wait(_RTC_READ_US)
        zone = timezone.utc if self.clock.is_utc else None
        if given is not None:
            year, month, day, _, hour, minute, second = given[:7]
            seconds = round(datetime(year, month, day, hour, minute, second, 0, zone).timestamp())
            self.clock.epoch_ns = seconds * 10**9 - self.clock.bench.now
            return None
        now = datetime.fromtimestamp((self.clock.epoch_ns + self.clock.bench.now) // 10**9, zone)
        return now.year, now.month, now.day, now.weekday(), now.hour, now.minute, now.second, 0


def machine_module(clock: Clock) -> ModuleType:
    cpu_hz = 125_000_000

    def freq(hz: int | None = None) -> int:
        nonlocal cpu_hz
        cpu_hz = hz or cpu_hz
        return cpu_hz

    return module(
        "machine",
        Pin=type("Pin", (Pin,), {"clock": clock, "handlers": {}}),
        Timer=type("Timer", (Timer,), {"clock": clock}),
        RTC=type("RTC", (RTC,), {"clock": clock}),
        ADC=ADC,
        PWM=PWM,
        SPI=SPI,
        SoftSPI=SPI,
        freq=freq,
        disable_irq=lambda: 0,
        enable_irq=lambda state: None,
        idle=lambda: clock.wait(1000),
        lightsleep=lambda ms=1000: clock.wait(1000 * ms),
        reset=clock.stop,
    )


def micropython_module() -> ModuleType:
    def same(value: Any) -> Any:
        return value

    return module(
        "micropython",
        const=same,
        native=same,
        viper=same,
        schedule=lambda function, argument: function(argument),
        heap_lock=lambda: None,
        heap_unlock=lambda: 0,
        alloc_emergency_exception_buf=lambda size: None,
    )
