/* The PIO state machines: the same behaviour as rp2040py's with the corrections of pio.py.
 *
 * A machine that stalls on a FIFO or a pin finishes its instruction the moment it can. One that
 * is PARKED tries its instruction afresh, on its own clock, once a flag or a TX FIFO has changed.
 */
#include "timeline.h"

enum { JMP, WAIT, IN, OUT, PUSH_OR_PULL, MOV, IRQ, SET };
enum { PINS, X, Y, NONE, PINDIRS, PC, ISR, EXEC }; /* Where `out` and `set` write. */
enum { MOV_EXEC = 4, STATUS = 5, OSR = 7 };        /* Where `mov` and `in` differ. */
enum { WAIT_GPIO, WAIT_PIN, WAIT_IRQ, WAIT_0_IRQ = 0x2040, INVERT = 1, REVERSE = 2 };
enum { IS_PULL = 0x80, CONDITIONAL = 0x40, BLOCKING = 0x20, IRQ_CLEAR = 0x40, IRQ_WAIT = 0x20 };
enum { IRQ_RESERVED = 0x80 };
enum { AUTOPUSH = 1 << 16, AUTOPULL = 1 << 17, IN_RIGHT = 1 << 18, OUT_RIGHT = 1 << 19 };
enum { STATUS_OF_RX = 1 << 4, SIDE_PINDIR = 1 << 29, SIDE_EN = 1 << 30 };
typedef enum { NEXT, JUMPED, AGAIN } Outcome; /* AGAIN: stay at this address, with no delay. */

INLINE u32 bit_count(u32 field) { return field ? field : 32; }
INLINE u32 low_bits(u32 count) { return count < 32 ? (1u << count) - 1 : UINT32_MAX; }
INLINE bool osr_empty(const Machine *m) { return m->osr_count >= bit_count(FIELD(m->shiftctrl, 25, 5)); }
INLINE bool isr_full(const Machine *m) { return m->isr_count >= bit_count(FIELD(m->shiftctrl, 20, 5)); }
INLINE bool wants_autopull(const Machine *m) { return m->shiftctrl & AUTOPULL && osr_empty(m); }
INLINE bool is_full(const Fifo *fifo) { return fifo->level == fifo->depth; }
INLINE u32 wrap_top(const Machine *m) { return FIELD(m->execctrl, 12, 5); }
INLINE u32 wrap_bottom(const Machine *m) { return FIELD(m->execctrl, 7, 5); }
INLINE void next_pc(Machine *m) { m->pc = m->pc == wrap_top(m) ? wrap_bottom(m) : (m->pc + 1) & 31; }
INLINE bool input(Machine *m, u32 pin) { return read_inputs(m->pio->timeline) >> pin & 1; }

void machine_update_requests(Machine *m) {
    u32 tx_request = 8 * m->pio->index + m->index;
    dma_request(m->pio->timeline, tx_request, !is_full(&m->tx));
    dma_request(m->pio->timeline, tx_request + MACHINES, m->rx.level);
}

static void give(Machine *m, Fifo *fifo, u32 word) {
    fifo->words[(fifo->first + fifo->level++) % 8] = word;
    machine_update_requests(m);
}

static u32 take(Machine *m, Fifo *fifo) {
    fifo->level--;
    machine_update_requests(m);
    return fifo->words[fifo->first++ % 8];
}

static void note_stall(Machine *m, u32 kind) {
    m->pio->stalls |= kind << m->index;
    m->pio->fdebug |= m->pio->stalls & 15 * kind;
}

static void stall(Machine *m, WaitType type, u32 index, bool polarity) {
    m->waiting = true;
    m->wait_type = type;
    m->wait_index = index;
    m->wait_polarity = polarity;
}

static Outcome run_next(Machine *m, u16 op) {
    m->has_latched = true;
    m->latched = op;
    return AGAIN;
}

static Outcome park(Machine *m, u16 op) {
    stall(m, PARKED, 0, false);
    return run_next(m, op);
}

static void pull_word(Machine *m) {
    m->osr = take(m, &m->tx);
    m->osr_count = 0;
    pio_update_interrupts(m->pio);
}

/* Autopull is put off until something looks at the OSR. */
static void refill(Machine *m) {
    if (!wants_autopull(m) || !m->tx.level) return;
    m->osr = take(m, &m->tx);
    m->osr_count = 0;
}

static void push_word(Machine *m, bool blocking) {
    if (is_full(&m->rx)) {
        note_stall(m, RXSTALL);
        if (blocking) stall(m, ON_RX_FIFO, m->isr, false);
    } else {
        give(m, &m->rx, m->isr);
        pio_update_interrupts(m->pio);
    }
    m->isr = m->isr_count = 0;
}

INLINE void drive(u32 *pins, u32 value, u32 base, u32 count) {
    u32 mask = count < 32 ? low_bits(count) << base : UINT32_MAX;
    *pins = ((*pins & ~mask) | (value << base & mask)) & low_bits(GPIO_COUNT);
}

INLINE u32 source(Machine *m, u32 which) {
    switch (which) {
    case PINS: {
        u32 pins = read_inputs(m->pio->timeline), base = FIELD(m->pinctrl, 15, 5);
        return pins >> base | pins << (-base & 31);
    }
    case X: return m->x;
    case Y: return m->y;
    case STATUS: return -((m->execctrl & STATUS_OF_RX ? m->rx : m->tx).level < (m->execctrl & 15));
    case ISR: return m->isr;
    case OSR: return m->osr;
    default: return 0;
    }
}

INLINE Outcome deliver(Machine *m, u32 destination, u32 value, u32 bits) {
    u32 base = FIELD(m->pinctrl, 0, 5), count = FIELD(m->pinctrl, 20, 6);
    switch (destination) {
    case PINS: drive(&m->pio->pin_values, value, base, count); break;
    case X: m->x = value; break;
    case Y: m->y = value; break;
    case PINDIRS: drive(&m->pio->pin_directions, value, base, count); break;
    case PC: m->pc = value & 31; return JUMPED;
    case ISR: m->isr = value; m->isr_count = bits; break;
    case EXEC: return run_next(m, value);
    }
    return NEXT;
}

INLINE Outcome shift_out(Machine *m, u32 op) {
    u32 bits = bit_count(op & 31), value = m->osr;
    if (bits < 32) {
        bool right = m->shiftctrl & OUT_RIGHT;
        value = right ? value & low_bits(bits) : value >> (32 - bits);
        m->osr = right ? m->osr >> bits : m->osr << bits;
    }
    m->osr_count = m->osr_count + bits < 32 ? m->osr_count + bits : 32;
    return deliver(m, FIELD(op, 5, 3), value, bits);
}

INLINE Outcome out(Machine *m, u32 op, bool forced) {
    if (wants_autopull(m)) {
        if (!m->tx.level) {
            note_stall(m, TXSTALL);
            if (!forced && (FIELD(op, 5, 3) == PC || FIELD(op, 5, 3) == EXEC)) return park(m, op);
            m->osr_count = 0;
            stall(m, ON_OUT, op, false);
            return NEXT;
        }
        pull_word(m);
    }
    return shift_out(m, op);
}

static void shift_in(Machine *m, u32 op) {
    u32 bits = bit_count(op & 31), value = source(m, FIELD(op, 5, 3)) & low_bits(bits);
    if (bits == 32) m->isr = value;
    else m->isr = m->shiftctrl & IN_RIGHT ? m->isr >> bits | value << (32 - bits) : m->isr << bits | value;
    m->isr_count = m->isr_count + bits < 32 ? m->isr_count + bits : 32;
    if (m->shiftctrl & AUTOPUSH && isr_full(m)) push_word(m, true);
}

static void pull(Machine *m, u32 op) {
    refill(m);
    if (!osr_empty(m) && (m->shiftctrl & AUTOPULL || op & CONDITIONAL)) return;
    m->osr_count = 0;
    if (m->tx.level) {
        pull_word(m);
    } else if (op & BLOCKING) {
        note_stall(m, TXSTALL);
        stall(m, ON_TX_FIFO, 0, false);
    } else {
        m->osr = m->x;
    }
}

static u32 reversed(u32 value) {
    u32 result = 0;
    for (int bit = 0; bit < 32; bit++) result = result << 1 | (value >> bit & 1);
    return result;
}

INLINE Outcome move(Machine *m, u32 op) {
    if ((op & 7) == OSR) refill(m);
    u32 value = source(m, op & 7), destination = FIELD(op, 5, 3);
    if (FIELD(op, 3, 2) == INVERT) value = ~value;
    if (FIELD(op, 3, 2) == REVERSE) value = reversed(value);
    if (destination != OSR) return deliver(m, destination == MOV_EXEC ? EXEC : destination, value, 0);
    m->osr = value;
    m->osr_count = 0;
    return NEXT;
}

INLINE bool holds(Machine *m, u32 condition) {
    switch (condition) {
    case 0: return true;
    case 1: return !m->x;
    case 2: return m->x--;
    case 3: return !m->y;
    case 4: return m->y--;
    case 5: return m->x != m->y;
    case 6: return input(m, FIELD(m->execctrl, 24, 5));
    default: refill(m); return !osr_empty(m);
    }
}

static u32 flag_number(const Machine *m, u32 op) {
    return op & 0x10 ? (op & 4) | ((op + m->index) & 3) : op & 7;
}

/* `flags` are as they stood when this cycle began. */
static Outcome wait_for(Machine *m, u32 op, u32 flags, bool forced) {
    u32 polarity = FIELD(op, 7, 1), flag = flag_number(m, op);
    switch (FIELD(op, 5, 2)) {
    case WAIT_GPIO: stall(m, ON_PIN, op & 31, polarity); break;
    case WAIT_PIN: stall(m, ON_PIN, (op + FIELD(m->pinctrl, 15, 5)) & 31, polarity); break;
    case WAIT_IRQ:
        if (forced) {
            stall(m, ON_IRQ, flag, polarity);
        } else if ((flags >> flag & 1) != polarity) {
            return park(m, op);
        } else if (polarity) {
            m->pio->flags &= ~(1u << flag);
            pio_flags_changed(m->pio);
        }
    }
    return NEXT;
}

static Outcome irq(Machine *m, u32 op, bool forced) {
    u32 flag = flag_number(m, op);
    if (op & IRQ_CLEAR) m->pio->flags &= ~(1u << flag);
    else m->pio->flags |= 1u << flag;
    pio_flags_changed(m->pio);
    if ((op & (IRQ_CLEAR | IRQ_WAIT)) != IRQ_WAIT) return NEXT;
    if (!forced) return run_next(m, WAIT_0_IRQ | (op & 0x1F1F));
    stall(m, ON_IRQ, flag, false);
    return NEXT;
}

INLINE void set(Machine *m, u32 op) {
    u32 base = FIELD(m->pinctrl, 5, 5), count = FIELD(m->pinctrl, 26, 3);
    switch (FIELD(op, 5, 3)) {
    case PINS: drive(&m->pio->pin_values, op & 31, base, count); break;
    case X: m->x = op & 31; break;
    case Y: m->y = op & 31; break;
    case PINDIRS: drive(&m->pio->pin_directions, op & 31, base, count); break;
    }
}

/* Apply the side-set, and return the delay that shares its field. */
INLINE u32 side_set(Machine *m, u32 op) {
    u32 field = FIELD(op, 8, 5), count = m->pinctrl >> 29;
    if (!count) return field;
    bool optional = m->execctrl & SIDE_EN;
    if (!optional || field & 0x10) {
        u32 *pins = m->execctrl & SIDE_PINDIR ? &m->pio->pin_directions : &m->pio->pin_values;
        drive(pins, field << count >> 5, FIELD(m->pinctrl, 10, 5), count - optional);
    }
    return field & 31 >> count;
}

INLINE void execute(Machine *m, u32 op, u32 flags, bool forced) {
    Outcome outcome = NEXT;
    m->has_latched = false;
    switch (op >> 13) {
    case JMP: if (holds(m, FIELD(op, 5, 3))) outcome = deliver(m, PC, op, 0); break;
    case WAIT: outcome = wait_for(m, op, flags, forced); break;
    case IN: shift_in(m, op); break;
    case OUT: outcome = out(m, op, forced); break;
    case PUSH_OR_PULL:
        if (op & 31) break; /* Reserved. */
        if (op & IS_PULL) pull(m, op);
        else if (!(op & CONDITIONAL) || isr_full(m)) push_word(m, op & BLOCKING);
        break;
    case MOV: outcome = move(m, op); break;
    case IRQ: if (!(op & IRQ_RESERVED)) outcome = irq(m, op, forced); break;
    case SET: set(m, op); break;
    }
    u32 delay = side_set(m, op);
    if (m->waiting && outcome != AGAIN) {
        m->wait_delay = delay;
        machine_check_wait(m);
    } else if (!forced) {
        if (outcome == NEXT) next_pc(m);
        m->due += (outcome == AGAIN ? 1 : 1 + delay) * m->period;
    }
}

void pio_find_due(Pio *pio) {
    i64 due = NEVER;
    for (Machine *m = pio->machines; m < pio->machines + MACHINES; m++)
        if (m->enabled && !m->waiting && m->due < due) due = m->due;
    pio->due = due;
}

void pio_step(Pio *pio) {
    u32 flags = pio->flags;
    i64 now = pio->timeline->now_ticks;
    for (Machine *m = pio->machines; m < pio->machines + MACHINES; m++)
        if (m->enabled && !m->waiting && m->due <= now)
            execute(m, m->has_latched ? m->latched : pio->program[m->pc], flags, false);
    if (pio->flags != flags) pio_wake_parked(pio);
    pio_find_due(pio);
    show_pins(pio);
}

static void resume(Machine *m, i64 due) {
    m->waiting = false;
    m->due = due;
    if (due < m->pio->due) m->pio->due = due;
}

void pio_wake_parked(Pio *pio) {
    i64 now = pio->timeline->now_ticks;
    for (Machine *m = pio->machines; m < pio->machines + MACHINES; m++)
        if (m->waiting && m->wait_type == PARKED)
            resume(m, m->due > now ? m->due : now + m->period - (now - m->due) % m->period);
}

void pio_flags_changed(Pio *pio) {
    for (Machine *m = pio->machines; m < pio->machines + MACHINES; m++)
        if (m->wait_type == ON_IRQ) machine_check_wait(m);
    pio_update_interrupts(pio);
}

static bool finish_stalled(Machine *m) {
    switch (m->wait_type) {
    case ON_PIN: return m->wait_index < GPIO_COUNT && input(m, m->wait_index) == m->wait_polarity;
    case ON_IRQ:
        if ((m->pio->flags >> m->wait_index & 1) != m->wait_polarity) return false;
        m->pio->flags &= ~(1u << m->wait_index);
        return true;
    case ON_RX_FIFO:
        if (is_full(&m->rx)) return false;
        give(m, &m->rx, m->wait_index);
        pio_update_interrupts(m->pio);
        return true;
    case ON_TX_FIFO: case ON_OUT:
        if (!m->tx.level) return false;
        pull_word(m);
        if (m->wait_type == ON_OUT) shift_out(m, m->wait_index);
        return true;
    default: return false;
    }
}

void machine_check_wait(Machine *m) {
    if (!m->waiting || !finish_stalled(m)) return;
    next_pc(m);
    m->execctrl &= ~EXEC_STALLED;
    resume(m, m->pio->timeline->now_ticks + (1 + m->wait_delay) * m->period);
}

/* Undo a stalled instruction, so that it is tried afresh if the machine returns to it. */
void machine_abandon_stall(Machine *m) {
    if (!m->waiting) return;
    if (m->wait_type == ON_OUT || m->wait_type == ON_TX_FIFO) m->osr_count = 32;
    if (m->wait_type == ON_RX_FIFO) m->isr = m->wait_index;
    if (m->execctrl & EXEC_STALLED) m->pc = m->resume_at;
    m->execctrl &= ~EXEC_STALLED;
    m->waiting = false;
    m->due = m->pio->timeline->now_ticks + m->period;
    m->pio->stalls &= ~((TXSTALL | RXSTALL) << m->index);
}

void machine_force(Machine *m, u16 op) {
    machine_abandon_stall(m);
    run_next(m, op);
    while (m->has_latched) execute(m, m->latched, m->pio->flags, true);
    if (m->waiting) { /* The end of the stall steps the counter, so step it back now. */
        m->execctrl |= EXEC_STALLED;
        m->resume_at = m->pc;
        m->pc = m->pc == wrap_bottom(m) ? wrap_top(m) : (m->pc - 1) & 31;
    }
    pio_find_due(m->pio);
}

void machine_put(Machine *m, u32 word) {
    if (is_full(&m->tx)) {
        m->pio->fdebug |= TXOVER << m->index;
        return;
    }
    give(m, &m->tx, word);
    m->pio->stalls &= ~(TXSTALL << m->index);
    machine_check_wait(m);
    if (is_full(&m->tx)) pio_update_interrupts(m->pio);
}

u32 machine_get(Machine *m) {
    if (!m->rx.level) {
        m->pio->fdebug |= RXUNDER << m->index;
        return 0;
    }
    u32 word = take(m, &m->rx);
    m->pio->stalls &= ~(RXSTALL << m->index);
    machine_check_wait(m);
    if (!m->rx.level) pio_update_interrupts(m->pio);
    return word;
}
