"""Runs the CPU in C from one clock alarm to the next. rp2040py executes whatever C declines."""

import ctypes
from ctypes import c_bool, c_double, c_int64, c_uint32, c_void_p

from . import library
from .timeline import CYCLE_NS

LONGEST_RUN_NS = 10_000_000  # Lets Python see a signal, such as Ctrl-C.


class Cpu(ctypes.Structure):
    _fields_ = (
        *((name, c_void_p) for name in ("registers", "bootrom", "flash", "sram")),
        ("apsr", c_uint32),
        ("primask", c_bool),
        ("event", c_bool),
        *((name, c_uint32) for name in ("spinlocks", "dividend", "divisor")),
        *((name, c_uint32) for name in ("quotient", "remainder", "divider_status")),
    )


def address_of(buffer):
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


class CompiledEngine:
    def __init__(self, mcu):
        self.stopped = True
        self._mcu = mcu
        self._c = c = library.load()
        c.cpu_run.argtypes, c.cpu_run.restype = (c_void_p, c_double, c_double, c_bool), c_int64
        c.sio_read.restype = c.sio_write.restype = c_bool
        buffers = mcu.core.registers, mcu.bootrom, mcu.flash, mcu.sram
        self._cpu = Cpu(*map(address_of, buffers), divisor=1)
        self._share_sio(mcu.sio)

    def run(self):
        core, clock, cpu, run = self._mcu.core, self._mcu.clock, self._cpu, self._c.cpu_run
        tick, execute, address = clock.tick, core.execute_instruction, ctypes.addressof(cpu)
        while not self.stopped:
            if core.waiting:
                tick(clock.nanos_to_next_alarm)
                continue
            if not core.interrupts_updated:
                cpu.apsr, cpu.primask, cpu.event = core.apsr, core.pm, core.event_registered
                pending = (
                    core.pending_interrupts & core.enabled_interrupts
                    or core.pending_pend_sv
                    or core.pending_systick
                    or core.pending_svcall
                )
                span_ns = min(clock.nanos_to_next_alarm, LONGEST_RUN_NS)
                cycles = run(address, clock.nanos, span_ns, pending)
                core.apsr, core.pm, core.event_registered = cpu.apsr, cpu.primask, cpu.event
                if cycles >= 0:
                    tick(cycles * CYCLE_NS)
                    continue
                if ~cycles:
                    tick(~cycles * CYCLE_NS)
            tick(execute() * CYCLE_NS)

    def _share_sio(self, sio):
        """An instruction that rp2040py executes must find the same spinlocks and divider."""
        native_read, native_write = sio.read_uint32, sio.write_uint32
        c, cpu, result = self._c, ctypes.byref(self._cpu), c_uint32()

        def read(offset):
            known = c.sio_read(cpu, offset, ctypes.byref(result))
            return result.value if known else native_read(offset)

        def write(offset, value):
            if not c.sio_write(cpu, offset, value):
                native_write(offset, value)

        sio.read_uint32, sio.write_uint32 = read, write
