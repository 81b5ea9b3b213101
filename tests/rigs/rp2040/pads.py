"""The GPIO function selector: what each pad shows, whichever peripheral owns it."""

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.peripherals.peripheral import BasePeripheral

from .pwm import Pwm
from .spi import RX, Spi

GPIO_COUNT = 30
FUNCTION_MASK, FUNCTION_SPI, FUNCTION_PWM, FUNCTION_NONE = 31, 1, 4, 31
OUTPUT_OVERRIDE_SHIFT, ENABLE_OVERRIDE_SHIFT = 8, 12
PASS, INVERT, FORCE_LOW, FORCE_HIGH = range(4)
SIO_GPIO_IN, SIO_LAST_GPIO_REGISTER = 0x04, 0x2C


class Pads(BasePeripheral):
    """SIO and PIO reach the pads natively. SPI and PWM get there through the override bits."""

    def __init__(self, mcu, native, timeline):
        super().__init__(mcu, "IO_BANK0")
        self.pwm = Pwm(mcu, self._on_pwm_change)
        self.spi = [Spi(mcu, index, timeline, self) for index in range(2)]
        self.waveforms = [None] * GPIO_COUNT  # (hz, duty) for PWM that is not sent as edges
        self.on_waveform = None
        self._native = native
        self._timeline = timeline
        self._controls = [FUNCTION_NONE] * GPIO_COUNT  # As the firmware wrote them.
        self._looped_back = set()
        self._listeners = {}
        self._hook_sio(mcu.sio)

    def read_uint32(self, offset):
        if self._is_control(offset):
            return self._controls[offset >> 3]
        return self._native.read_uint32(offset)

    def write_uint32(self, offset, value):
        if not self._is_control(offset):
            self._native.raw_write_value = self.raw_write_value
            self._native.write_uint32(offset, value)
            return
        number = offset >> 3
        self._controls[number] = value & 0xFFFFFFFF
        pins = self._spi_of(number).pins[number & 3]
        (pins.add if value & FUNCTION_MASK == FUNCTION_SPI else pins.discard)(number)
        self._watch()
        self.refresh(number)

    def read(self, number):
        """A pad's input follows its own output; rp2040py's does not."""
        gpio = self.rp2040.gpio[number]
        return gpio.output_value if gpio.output_enable else gpio.input_value

    def listen(self, number, listener, drive=None):
        """Tell `listener` of each change of a pad's state, until the result is called.

        `drive(level, at_ns)`, if given, may be called in its place for a plain edge.
        """
        gpio = self.rp2040.gpio[number]
        gpio.check_for_updates()  # A pad that nobody listens to is not kept up to date.
        remove = gpio.add_listener(listener)
        self._listeners[listener] = number, drive
        self._watch()

        def stop():
            remove()
            del self._listeners[listener]
            self._watch()

        return stop

    def only_wire(self, number):
        """The `drive` of a pad's listener, if it has just one."""
        drives = [drive for pin, drive in self._listeners.values() if pin == number]
        return drives[0] if len(drives) == 1 else None

    def loop_back(self, number):
        """Let `wait` and `jmp pin` see this pad's output. On demand, as it slows every edge."""
        if number in self._looped_back or number >= GPIO_COUNT:
            return
        self._looped_back.add(number)
        gpio = self.rp2040.gpio[number]

        def follow(state, previous):
            if state <= GPIOPinState.HIGH:
                gpio.set_input_value(state)
                self._timeline.schedule()
            elif previous <= GPIOPinState.HIGH:
                gpio.release_input()

        self.listen(number, follow)
        follow(gpio.value, gpio.value)

    def send_pwm_as_edges(self, numbers):
        wanted = [self.pwm.slice_of(number) for number in numbers]
        for each in self.pwm.slices:
            each.true_edges = each in wanted
            each.update()

    def refresh(self, number):
        control = self._controls[number]
        function = control & FUNCTION_MASK
        waveform = None
        if function == FUNCTION_SPI and number & 3 != RX:
            control = _showing(control, self._spi_of(number).levels[number & 3])
        elif function == FUNCTION_PWM:
            waveform = self._pwm_waveform(number, control)
            if waveform and waveform == self.waveforms[number]:
                return
            control = _showing(control, self.pwm.slice_of(number).level(number & 1))
        gpio = self.rp2040.gpio[number]
        gpio.ctrl = control
        gpio.check_for_updates()
        if waveform != self.waveforms[number]:
            self.waveforms[number] = waveform
            if self.on_waveform:
                self.on_waveform(number)

    def _watch(self):
        self._timeline.watch({number for number, _ in self._listeners.values()})

    def _pwm_waveform(self, number, control):
        source = self.pwm.slice_of(number)
        waveform = None if source.true_edges else source.waveform(number & 1)
        override = control >> OUTPUT_OVERRIDE_SHIFT & 3
        disabled = control >> ENABLE_OVERRIDE_SHIFT & 3 in (INVERT, FORCE_LOW)
        if not waveform or disabled or override >= FORCE_LOW:
            return None
        hz, duty = waveform
        return hz, 1 - duty if override == INVERT else duty

    def _on_pwm_change(self, numbers):
        self._timeline.catch_up()
        for number in numbers:
            if number < GPIO_COUNT and self._controls[number] & FUNCTION_MASK == FUNCTION_PWM:
                self.refresh(number)

    def _hook_sio(self, sio):
        native_read, native_write = sio.read_uint32, sio.write_uint32
        catch_up = self._timeline.catch_up

        def read(offset):
            if offset != SIO_GPIO_IN:
                return native_read(offset)
            catch_up()
            return sum(self.read(number) << number for number in range(GPIO_COUNT))

        def write(offset, value):
            if offset <= SIO_LAST_GPIO_REGISTER:
                catch_up()
            native_write(offset, value)

        sio.read_uint32, sio.write_uint32 = read, write

    def _spi_of(self, number):
        return self.spi[number >> 3 & 1]

    @staticmethod
    def _is_control(offset):
        return offset < 8 * GPIO_COUNT and offset & 4


def _showing(control, level):
    """`control` with overrides that output `level`, subject to the firmware's own overrides."""
    for shift, signal in ((OUTPUT_OVERRIDE_SHIFT, level), (ENABLE_OVERRIDE_SHIFT, 1)):
        override = control >> shift & 3
        if override in (PASS, INVERT):
            control = control & ~(3 << shift) | (FORCE_LOW | signal ^ override) << shift
    return control
