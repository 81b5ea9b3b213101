"""Runs the CPU in C from one clock alarm to the next. rp2040py executes whatever C declines."""

import ctypes
from ctypes import c_bool, c_double, c_uint32, c_void_p
from math import inf

from . import library
from .compiled_timeline import CompiledTimeline
from .timeline import CYCLE_NS

LONGEST_RUN_NS = 10_000_000  # Lets Python see a signal, such as Ctrl-C.
GPIO_OUT, GPIO_OUT_XOR = 0x10, 0x1C


class Cpu(ctypes.Structure):
    _fields_ = (
        *((name, c_void_p) for name in ("registers", "bootrom", "flash", "sram")),
        ("apsr", c_uint32),
        ("primask", c_bool),
        ("event", c_bool),
        *((name, c_uint32) for name in ("spinlocks", "dividend", "divisor")),
        *((name, c_uint32) for name in ("quotient", "remainder", "divider_status")),
        *((name, c_uint32) for name in ("watched_pins", "cleared_pins", "flipped_pins")),
    )


def address_of(buffer):
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


class CompiledEngine:
    def __init__(self, mcu):
        self.stopped = True
        self._mcu = mcu
        self._c = c = library.load()
        c.cpu_run.argtypes, c.cpu_run.restype = (c_void_p, c_double, c_bool), c_bool
        c.timeline_sleep.argtypes = c_void_p, c_double
        c.sio_read.restype = c.sio_write.restype = c_bool
        buffers = mcu.core.registers, mcu.bootrom, mcu.flash, mcu.sram
        self._cpu = Cpu(*map(address_of, buffers), divisor=1)
        self.timeline = CompiledTimeline(mcu, self._cpu)
        self._share_sio(mcu.sio)

    def install_pio_and_dma(self, pads, *keys):
        self.timeline.take_over(pads, keys)

    def run(self):
        core, clock = self._mcu.core, self._mcu.clock
        while not self.stopped:
            if core.waiting:
                self._sleep(clock)
            elif core.interrupts_updated or self._run_until_declined(core, clock):
                clock.tick(core.execute_instruction() * CYCLE_NS)

    def _run_until_declined(self, core, clock):
        """False if the run ended for another reason."""
        cpu, timeline = self._cpu, self.timeline
        cpu.apsr, cpu.primask, cpu.event = core.apsr, core.pm, core.event_registered
        pending = (
            core.pending_interrupts & core.enabled_interrupts
            or core.pending_pend_sv
            or core.pending_systick
            or core.pending_svcall
        )
        cpu.watched_pins = timeline.watched_pins
        declined = self._c.cpu_run(ctypes.addressof(timeline), self._deadline_ns(clock), pending)
        core.apsr, core.pm, core.event_registered = cpu.apsr, cpu.primask, cpu.event
        if cpu.cleared_pins or cpu.flipped_pins:
            self._move_pins()
        timeline.settle()
        ahead_ns = timeline.end_ns - clock.nanos
        if ahead_ns or not declined:
            clock.tick(ahead_ns)
        return declined

    def _sleep(self, clock):
        timeline = self.timeline
        if timeline.alarm_ns == inf:
            clock.tick(clock.nanos_to_next_alarm)
            return
        deadline_ns = self._deadline_ns(clock)
        self._c.timeline_sleep(ctypes.addressof(timeline), deadline_ns)
        timeline.settle()
        clock.tick(0 if timeline.called_python else deadline_ns - clock.nanos)

    def _deadline_ns(self, clock):
        """Hand the clock and the timeline's alarm to C, and say when it must hand them back."""
        self.timeline.alarm.cancel()
        self.timeline.clock_ns = now_ns = clock.nanos
        return now_ns + min(clock.nanos_to_next_alarm, LONGEST_RUN_NS)

    def _share_sio(self, sio):
        """An instruction that rp2040py executes must find the same spinlocks and divider."""
        native_read, native_write = sio.read_uint32, sio.write_uint32
        c, cpu, result = self._c, ctypes.byref(self._cpu), c_uint32()

        def read(offset):
            known = c.sio_read(cpu, offset, ctypes.byref(result))
            return result.value if known else native_read(offset)

        def write(offset, value):
            if GPIO_OUT <= offset <= GPIO_OUT_XOR or not c.sio_write(cpu, offset, value):
                native_write(offset, value)

        def move_pins():
            state = self._cpu
            native_write(GPIO_OUT, native_read(GPIO_OUT) & ~state.cleared_pins ^ state.flipped_pins)
            state.cleared_pins = state.flipped_pins = 0

        sio.read_uint32, sio.write_uint32, self._move_pins = read, write, move_pins
