"""A PIO block: rp2040py's state machines, corrected where they depart from the silicon."""

from rp2040py.peripherals import pio_registers as registers
from rp2040py.peripherals.peripheral import BasePeripheral
from rp2040py.peripherals.pio_registers import WaitType
from rp2040py.utils.fifo import FIFO

MACHINE_STRIDE = registers.SM1_CLKDIV - registers.SM0_CLKDIV
AUTOPULL = 1 << 17
EXEC_STALLED = 1 << 31
TXSTALL, RXSTALL = 1 << 24, 1
FIFO_DEPTHS = {0: (4, 4), 1: (8, 0), 2: (0, 8), 3: (0, 0)}  # (TX, RX) by the two FJOIN bits

DELAY_AND_SIDE_SET = 0x1F00
CONDITIONAL, BLOCKING = 0x40, 0x20
NOP, MOV_OSR_X, WAIT_0_IRQ = 0xA042, 0xA0E1, 0x2040
DESTINATION, TO_X, IRQ_WAIT = 0xE0, 0x20, 0x20
PARKED = WaitType.NONE  # A stall that rp2040py never ends: `_wake_parked` does.


def is_pull(opcode):
    return opcode & 0xE09F == 0x8080


def is_conditional_push(opcode):
    return opcode & 0xE0C0 == 0x8040


def is_jump_on_osr(opcode):
    return opcode & 0xE0E0 == 0x00E0


def is_move_from_osr(opcode):
    return opcode & 0xE007 == 0xA007


def looks_at_osr(opcode):
    return is_pull(opcode) or is_jump_on_osr(opcode) or is_move_from_osr(opcode)


def is_out_to_pc_or_exec(opcode):
    return opcode & 0xE0A0 == 0x60A0


def is_exec(opcode):
    return opcode & 0xE0E0 in (0x60E0, 0xA080)


def is_wait_for_irq(opcode):
    return opcode & 0xE060 == 0x2040


def is_irq(opcode):
    return opcode & 0xE000 == 0xC000


def is_irq_wait(opcode):
    return opcode & 0xE0E0 == 0xC020


MISREAD = (
    looks_at_osr,
    is_conditional_push,
    is_out_to_pc_or_exec,
    is_exec,
    is_wait_for_irq,
    is_irq,
)


class PioBlock(BasePeripheral):
    def __init__(self, mcu, native, pads):
        super().__init__(mcu, native.name)
        self.native = native
        self.misread_addresses = set()  # Where the program has something for `_step_misread`.
        self._pads = pads
        self._running = []
        self._resume_at = {}
        self._latched = {}  # By machine: what it runs in place of the instruction at its address.

    def read_uint32(self, offset):
        return self.native.read_uint32(offset)

    def write_uint32(self, offset, value):
        native = self.native
        native.raw_write_value, flags = self.raw_write_value, native.irq
        index, register = divmod(offset - registers.SM0_CLKDIV, MACHINE_STRIDE)
        register = register + registers.SM0_CLKDIV if 0 <= index < 4 else None
        if register == registers.SM0_INSTR:
            self._execute_now(native.machines[index], value & 0xFFFF)
        elif register == registers.SM0_SHIFTCTRL:
            self._set_shift_control(native.machines[index], value)
        elif offset == registers.CTRL:
            self._set_control(value)
        else:
            native.write_uint32(offset, value)
            if registers.INSTR_MEM0 <= offset <= registers.INSTR_MEM31:
                self._note_instruction((offset - registers.INSTR_MEM0) // 4, value)
        if native.irq != flags or registers.TXF0 <= offset <= registers.TXF3:
            self._wake_parked()
        # rp2040py would hold back these pin changes until the next instruction's.
        native.check_changed_pins()

    def step_machines(self):
        native = self.native
        flags = native.irq  # A machine sees a flag change in the next cycle, not in this one.
        for machine in self._running:
            if machine.waiting or machine.next_due_fp > native.cycle_fp:
                continue
            if machine.pc in self.misread_addresses:
                self._step_misread(machine, flags)
            else:
                machine.step()
        if native.irq != flags:
            self._wake_parked()

    def _step_misread(self, machine, flags):
        native = self.native
        opcode = self._latched.pop(machine.index, native.instructions[machine.pc])
        starved = (
            machine.shift_ctrl & AUTOPULL
            and machine.output_shift_count >= machine.pull_threshold
            and machine.tx_fifo.empty
        )
        if is_out_to_pc_or_exec(opcode) and starved:
            native.tx_stall |= TXSTALL << machine.index
            native.fdebug |= native.tx_stall
            self._park(machine, opcode)
        elif is_exec(opcode):  # The new instruction has a cycle of its own.
            x = machine.x
            self._step_in_place(machine, self._corrected(machine, opcode & ~DESTINATION | TO_X))
            self._latched[machine.index], machine.x = machine.x & 0xFFFF, x
        elif is_irq_wait(opcode):
            self._step_in_place(machine, opcode & ~IRQ_WAIT)
            self._latched[machine.index] = WAIT_0_IRQ | opcode & (DELAY_AND_SIDE_SET | 31)
        elif is_wait_for_irq(opcode):
            self._wait_for_irq(machine, opcode, flags)
        else:
            self._step(machine, self._corrected(machine, opcode))

    def _wait_for_irq(self, machine, opcode, flags):
        relative, polarity = opcode & 0x10, opcode >> 7 & 1
        number = opcode & 4 | (opcode + machine.index) & 3 if relative else opcode & 7
        if flags >> number & 1 != polarity:
            self._park(machine, opcode)
            return
        if polarity:
            self.native.irq &= ~(1 << number)
            self.native.irq_updated()
        self._step(machine, NOP | opcode & DELAY_AND_SIDE_SET)

    def _step(self, machine, opcode):
        program, address = self.native.instructions, machine.pc
        stored, program[address] = program[address], opcode
        machine.step()
        program[address] = stored

    def _step_in_place(self, machine, opcode):
        """Take one cycle: the side-set counts, but not the delay."""
        address, delay = machine.pc, DELAY_AND_SIDE_SET >> machine.sideset_count & 0xFF00
        self._step(machine, opcode & ~delay)
        machine.pc = address

    def _park(self, machine, opcode):
        self._step_in_place(machine, NOP | opcode & DELAY_AND_SIDE_SET)
        self._latched[machine.index] = opcode
        machine.waiting, machine.wait_type = True, PARKED

    def _wake_parked(self):
        """Have each try its instruction again, at the next tick of its own clock."""
        now = self.native.cycle_fp
        for machine in self._running:
            if machine.waiting and machine.wait_type == PARKED:
                machine.waiting, due, period = False, machine.next_due_fp, machine.div_fp
                if due <= now:
                    machine.next_due_fp = now + period - (now - due) % period
                self.native.notify_due(machine.next_due_fp)

    def _note_instruction(self, address, opcode):
        if any(test(opcode) for test in MISREAD):
            self.misread_addresses.add(address)
        else:
            self.misread_addresses.discard(address)

    def _corrected(self, machine, opcode):
        """An opcode that makes rp2040py do what the silicon does for `opcode`."""
        autopull = machine.shift_ctrl & AUTOPULL
        if autopull and looks_at_osr(opcode):
            self._refill_osr(machine)
        if is_pull(opcode):
            osr_has_data = machine.output_shift_count < machine.pull_threshold
            if osr_has_data and (autopull or opcode & CONDITIONAL):
                return NOP | opcode & DELAY_AND_SIDE_SET
            if machine.tx_fifo.empty and not opcode & BLOCKING:
                return MOV_OSR_X | opcode & DELAY_AND_SIDE_SET  # The same, without TXSTALL.
        elif is_conditional_push(opcode) and machine.input_shift_count < machine.push_threshold:
            return NOP | opcode & DELAY_AND_SIDE_SET
        return opcode

    def _refill_osr(self, machine):
        """Autopull refills as soon as it can; rp2040py waits for the next `out`."""
        if machine.output_shift_count >= machine.pull_threshold and not machine.tx_fifo.empty:
            machine.output_shift_reg = machine.tx_fifo.pull()
            machine.output_shift_count = 0
            self.rp2040.dma.set_dreq(machine.dreq_tx)

    def _set_control(self, value):
        native = self.native
        for machine in native.machines:
            stopping = machine.enabled and not value & 1 << machine.index
            if stopping or value & 0x10 << machine.index:
                self._abandon_stall(machine)
            if value & 0x10 << machine.index:
                self._latched.pop(machine.index, None)
        native.write_uint32(registers.CTRL, value)
        native.stopped = True  # Keeps rp2040py's own pacing out: the timeline runs this block.
        self._running = [machine for machine in native.machines if machine.enabled]
        for machine in self._running:
            for number in self._watched_pins(machine):
                self._pads.loop_back(number)

    def _watched_pins(self, machine):
        for opcode in self.native.instructions:
            if opcode & 0xE0E0 == 0x00C0:  # jmp pin
                yield machine.jmp_pin
            elif opcode & 0xE060 == 0x2000:  # wait gpio
                yield opcode & 31
            elif opcode & 0xE060 == 0x2020:  # wait pin
                yield (machine.in_base + opcode) & 31

    def _set_shift_control(self, machine, value):
        join = value >> 30 & 3
        if join != machine.shift_ctrl >> 30:  # Also how the SDK empties the FIFOs.
            machine.tx_fifo, machine.rx_fifo = (FIFO(depth) for depth in FIFO_DEPTHS[join])
            dma = self.rp2040.dma
            dma.clear_dreq(machine.dreq_rx)
            (dma.clear_dreq if machine.tx_fifo.full else dma.set_dreq)(machine.dreq_tx)
        machine.shift_ctrl = value & 0xFFFFFFFF

    def _execute_now(self, machine, opcode):
        self._abandon_stall(machine)
        self._latched.pop(machine.index, None)
        machine.execute_instruction(self._corrected(machine, opcode))
        if machine.waiting:
            # rp2040py steps the counter when a stall ends, but a forced instruction must not.
            machine.exec_ctrl |= EXEC_STALLED
            self._resume_at[machine.index] = address = machine.pc
            machine.pc = machine.wrap_top if address == machine.wrap_bottom else (address - 1) & 31
        self.native.recompute_due()

    def _abandon_stall(self, machine):
        """Undo a stalled instruction, so that it is tried afresh if the machine returns to it."""
        if not machine.waiting:
            return
        native = self.native
        if machine.wait_type in (WaitType.OUT, WaitType.TX_FIFO):
            machine.output_shift_count = 32
        elif machine.wait_type == WaitType.RX_FIFO:
            machine.input_shift_reg = machine.wait_index
        if machine.exec_ctrl & EXEC_STALLED:
            machine.exec_ctrl &= ~EXEC_STALLED
            machine.pc = self._resume_at[machine.index]
        machine.waiting = False
        machine.next_due_fp = native.cycle_fp + machine.div_fp
        native.tx_stall &= ~(TXSTALL << machine.index)
        native.rx_stall &= ~(RXSTALL << machine.index)
