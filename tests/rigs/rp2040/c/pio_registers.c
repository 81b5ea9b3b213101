/* A PIO block as the CPU and the DMA see it. */
#include "timeline.h"

enum { CTRL = 0, FSTAT = 4, FDEBUG = 8, FLEVEL = 0xC, TXF0 = 0x10, TXF3 = 0x1C, RXF0 = 0x20, RXF3 = 0x2C };
enum { IRQ = 0x30, IRQ_FORCE = 0x34, INPUT_SYNC_BYPASS = 0x38, DBG_PADOUT = 0x3C, DBG_PADOE = 0x40 };
enum { DBG_CFGINFO = 0x44, INSTR_MEM0 = 0x48, INSTR_MEM31 = 0xC4, SM_FIRST = 0xC8, SM_LAST = 0x124 };
enum { INTR = 0x128, INTE0 = 0x12C, INTF0 = 0x130, INTS0 = 0x134, INTE1 = 0x138, INTF1 = 0x13C, INTS1 = 0x140 };
enum { CLKDIV, EXECCTRL, SHIFTCTRL, ADDR, INSTR, PINCTRL, MACHINE_WORDS };
enum { SM_RESTART = 1 << 4, CLKDIV_RESTART = 1 << 8, JOIN_TX = 1, JOIN_RX = 2 };

static void set_divider(Machine *m, u32 value) {
    m->clkdiv = value & ~0xFFu;
    m->period = (value >> 8) + (value >> 16 ? 0 : 65536 * TICKS_PER_CYCLE);
}

static void join_fifos(Machine *m, u32 join) {
    m->tx = (Fifo){.depth = !join ? 4 : join == JOIN_TX ? 8 : 0};
    m->rx = (Fifo){.depth = !join ? 4 : join == JOIN_RX ? 8 : 0};
    machine_update_requests(m);
}

void pio_reset(Pio *pio, Timeline *t, u32 index) {
    *pio = (Pio){.timeline = t, .index = index, .due = NEVER};
    for (u32 i = 0; i < MACHINES; i++) {
        Machine *m = &pio->machines[i];
        *m = (Machine){.pio = pio, .index = i, .execctrl = 0x1F000, .shiftctrl = 0xC0000, .pinctrl = 0x14000000};
        set_divider(m, 1 << 16);
        join_fifos(m, 0);
    }
}

static u32 raw_interrupts(const Pio *pio) {
    u32 raw = (pio->flags & 15) << 8;
    for (const Machine *m = pio->machines; m < pio->machines + MACHINES; m++)
        raw |= ((m->tx.level < m->tx.depth) << 4 | (m->rx.level > 0)) << m->index;
    return raw;
}

static u32 status(const Pio *pio, u32 line) {
    return (pio->inte[line] ? raw_interrupts(pio) & pio->inte[line] : 0) | pio->intf[line];
}

void pio_update_interrupts(Pio *pio) {
    for (u32 line = 0; line < 2; line++)
        set_interrupt(pio->timeline, PIO0_IRQ + 2 * pio->index + line, status(pio, line));
}

static u32 share_of(const Machine *m, u32 offset) {
    if (offset == CTRL) return m->enabled << m->index;
    if (offset == FLEVEL) return (m->rx.level << 4 | m->tx.level) << 8 * m->index;
    u32 tx = !m->tx.level << 8 | (m->tx.level == m->tx.depth);
    u32 rx = !m->rx.level << 8 | (m->rx.level == m->rx.depth);
    return (tx << 16 | rx) << m->index;
}

u32 pio_read(Pio *pio, u32 offset) {
    Machine *m = pio->machines;
    switch (offset) {
    case CTRL: case FSTAT: case FLEVEL:
        return share_of(m, offset) | share_of(m + 1, offset) | share_of(m + 2, offset) | share_of(m + 3, offset);
    case FDEBUG: return pio->fdebug;
    case RXF0 ... RXF3: return machine_get(m + (offset - RXF0) / 4);
    case IRQ: return pio->flags;
    case IRQ_FORCE: return 0;
    case INPUT_SYNC_BYPASS: return pio->sync_bypass;
    case DBG_PADOUT: return pio->pin_values;
    case DBG_PADOE: return pio->pin_directions;
    case DBG_CFGINFO: return 32 << 16 | MACHINES << 8 | 4;
    case SM_FIRST ... SM_LAST: {
        u32 word = (offset - SM_FIRST) / 4;
        m += word / MACHINE_WORDS;
        u32 values[] = {m->clkdiv, m->execctrl, m->shiftctrl, m->pc, pio->program[m->pc], m->pinctrl};
        return values[word % MACHINE_WORDS];
    }
    case INTR: return raw_interrupts(pio);
    case INTE0: case INTE1: return pio->inte[offset == INTE1];
    case INTF0: case INTF1: return pio->intf[offset == INTF1];
    case INTS0: case INTS1: return status(pio, offset == INTS1);
    default: return UNIMPLEMENTED;
    }
}

/* The pins that `jmp pin` and `wait` could look at. */
static u32 watched_pins(const Machine *m) {
    u32 pins = 0;
    for (const u16 *op = m->pio->program; op < m->pio->program + 32; op++) {
        if ((*op & 0xE0E0) == 0x00C0) pins |= 1u << FIELD(m->execctrl, 24, 5);
        if ((*op & 0xE060) == 0x2000) pins |= 1u << (*op & 31);
        if ((*op & 0xE060) == 0x2020) pins |= 1u << ((FIELD(m->pinctrl, 15, 5) + *op) & 31);
    }
    return pins;
}

static void set_control(Pio *pio, u32 value) {
    i64 now = pio->timeline->now_ticks;
    u32 watched = 0;
    for (Machine *m = pio->machines; m < pio->machines + MACHINES; m++) {
        u32 bits = value >> m->index;
        if ((m->enabled && !(bits & 1)) || bits & SM_RESTART) machine_abandon_stall(m);
        if (!m->enabled && bits & 1) m->due = now;
        m->enabled = bits & 1;
        if (bits & SM_RESTART) {
            m->due = now;
            m->isr = m->isr_count = 0;
            m->osr_count = 32;
            m->has_latched = false;
        }
        if (bits & CLKDIV_RESTART) m->due = now + m->period;
        if (m->enabled) watched |= watched_pins(m);
    }
    pio_find_due(pio);
    if (watched) ask_python(pio->timeline, LOOP_BACK, watched, 0, 0);
}

static void write_machine(Machine *m, u32 word, u32 value) {
    switch (word) {
    case CLKDIV: set_divider(m, value); pio_find_due(m->pio); break;
    case EXECCTRL: m->execctrl = (value & ~EXEC_STALLED) | (m->execctrl & EXEC_STALLED); break;
    case SHIFTCTRL:
        if (value >> 30 != m->shiftctrl >> 30) join_fifos(m, value >> 30);
        m->shiftctrl = value;
        break;
    case INSTR: machine_force(m, value); break;
    case PINCTRL: m->pinctrl = value; break;
    }
}

void pio_write(Pio *pio, u32 offset, u32 value, u32 written) {
    u32 flags = pio->flags, word = (offset - SM_FIRST) / 4;
    switch (offset) {
    case CTRL: set_control(pio, value); break;
    case FDEBUG: pio->fdebug = (pio->fdebug & ~written) | pio->stalls; break;
    case TXF0 ... TXF3: machine_put(&pio->machines[(offset - TXF0) / 4], value); break;
    case IRQ: pio->flags &= ~written; pio_flags_changed(pio); break;
    case IRQ_FORCE: pio->flags |= value; pio_flags_changed(pio); break;
    case INPUT_SYNC_BYPASS: pio->sync_bypass = value; break;
    case INSTR_MEM0 ... INSTR_MEM31: pio->program[(offset - INSTR_MEM0) / 4] = value; break;
    case SM_FIRST ... SM_LAST: write_machine(&pio->machines[word / MACHINE_WORDS], word % MACHINE_WORDS, value); break;
    case INTE0: case INTE1: pio->inte[offset == INTE1] = value & 0xFFF; pio_update_interrupts(pio); break;
    case INTF0: case INTF1: pio->intf[offset == INTF1] = value & 0xFFF; pio_update_interrupts(pio); break;
    }
    if (pio->flags != flags || (offset >= TXF0 && offset <= TXF3)) pio_wake_parked(pio);
    show_pins(pio);
}
