/* The DMA channels. As in dma.py, a transfer takes no time: ready channels take turns. */
#include "timeline.h"

enum { READ_ADDR, WRITE_ADDR, TRANS_COUNT, CTRL };
static const u8 REGISTER_AT[16] = { /* Four aliases. The last word of each is a trigger. */
    READ_ADDR, WRITE_ADDR, TRANS_COUNT, CTRL, CTRL, READ_ADDR, WRITE_ADDR, TRANS_COUNT,
    CTRL, TRANS_COUNT, READ_ADDR, WRITE_ADDR, CTRL, WRITE_ADDR, TRANS_COUNT, READ_ADDR,
};
enum { CHANNEL_STRIDE = 0x40, DEBUG = 0x800, DBG_TCR = 4 };
enum { INTR = 0x400, INTE0 = 0x404, INTF0 = 0x408, INTS0 = 0x40C };
enum { INTE1 = 0x414, INTF1 = 0x418, INTS1 = 0x41C, TIMER0 = 0x420, TIMER3 = 0x42C };
enum { MULTI_CHAN_TRIGGER = 0x430, CHAN_ABORT = 0x444, N_CHANNELS = 0x448 };
enum { EN = 1, INCR_READ = 1 << 4, INCR_WRITE = 1 << 5, RING_SEL = 1 << 10, CHAIN_TO_SHIFT = 11 };
enum { IRQ_QUIET = 1 << 21, BSWAP = 1 << 22, BUSY = 1 << 24, WRITABLE = BUSY - 1 };
enum { TREQ_TIMER0 = 0x3B, TREQ_PERMANENT = 0x3F };

static u32 treq(const Channel *c) { return FIELD(c->ctrl, 15, 6); }

static bool active(const Channel *c) { return (c->ctrl & (EN | BUSY)) == (EN | BUSY); }

static bool requested(const Dma *dma, const Channel *c) {
    return treq(c) == TREQ_PERMANENT || dma->requests >> treq(c) & 1;
}

static u32 status(const Dma *dma, u32 line) { return (dma->intr & dma->inte[line]) | dma->intf[line]; }

static void update_interrupts(Timeline *t) {
    for (u32 line = 0; line < 2; line++) set_interrupt(t, DMA_IRQ + line, status(&t->dma, line));
}

static void raise_interrupt(Timeline *t, u32 index) {
    t->dma.intr |= 1 << index;
    update_interrupts(t);
}

static void plan_transfer(Timeline *t, u32 index) {
    Dma *dma = &t->dma;
    Channel *c = &dma->channels[index];
    if (requested(dma, c)) {
        if (c->queued) return;
        c->queued = true;
        dma->queue[(dma->queue_first + dma->queue_length++) % CHANNELS] = index;
        schedule(t);
    } else if (treq(c) >= TREQ_TIMER0) {
        c->paced = true;
        ask_python(t, PACE, index, treq(c) - TREQ_TIMER0, dma->timers[treq(c) - TREQ_TIMER0]);
    }
}

static void stop_pacing(Timeline *t, u32 index) {
    if (t->dma.channels[index].paced) ask_python(t, UNPACE, index, 0, 0);
    t->dma.channels[index].paced = false;
}

static void start(Timeline *t, u32 index) {
    Channel *c = &t->dma.channels[index];
    if ((c->ctrl & (EN | BUSY)) != EN) return;
    c->ctrl |= BUSY;
    c->count = c->reload;
    if (c->count) plan_transfer(t, index);
}

static void abort_channel(Timeline *t, u32 index) {
    t->dma.channels[index].ctrl &= ~BUSY;
    stop_pacing(t, index);
}

static u32 next_address(u32 address, u32 size, u32 ring_bits) {
    u32 moving = ring_bits ? (1u << ring_bits) - 1 : UINT32_MAX;
    return (address & ~moving) | ((address + size) & moving);
}

void dma_transfer(Timeline *t, u32 index) {
    Channel *c = &t->dma.channels[index];
    u32 ctrl = c->ctrl, size = 1 << FIELD(ctrl, 2, 2) % 3, ring = FIELD(ctrl, 6, 4);
    u32 value = bus_read(t, c->read_address, size);
    if (ctrl & BSWAP) value = __builtin_bswap32(value) >> (32 - 8 * size);
    bus_write(t, c->write_address, size, value);
    if (ctrl & INCR_READ) c->read_address = next_address(c->read_address, size, ctrl & RING_SEL ? 0 : ring);
    if (ctrl & INCR_WRITE) c->write_address = next_address(c->write_address, size, ctrl & RING_SEL ? ring : 0);
    if (c->count && --c->count) {
        plan_transfer(t, index);
        return;
    }
    c->ctrl &= ~BUSY;
    if (!(c->ctrl & IRQ_QUIET)) raise_interrupt(t, index);
    u32 next = FIELD(c->ctrl, CHAIN_TO_SHIFT, 4);
    if (next != index && next < CHANNELS) start(t, next);
}

void dma_run_queue(Timeline *t) {
    Dma *dma = &t->dma;
    while (dma->queue_length && !t->failed) {
        u32 index = dma->queue[dma->queue_first];
        Channel *c = &dma->channels[index];
        dma->queue_first = (dma->queue_first + 1) % CHANNELS;
        dma->queue_length--;
        c->queued = false;
        if (active(c) && requested(dma, c)) dma_transfer(t, index);
    }
}

void dma_request(Timeline *t, u32 number, bool level) {
    Dma *dma = &t->dma;
    if ((dma->requests >> number & 1) == level) return;
    dma->requests ^= (uint64_t)1 << number;
    for (u32 index = 0; level && index < CHANNELS; index++)
        if (active(&dma->channels[index]) && treq(&dma->channels[index]) == number) plan_transfer(t, index);
}

void dma_reset(Dma *dma) {
    for (u32 index = 0; index < CHANNELS; index++) dma->channels[index].ctrl = index << CHAIN_TO_SHIFT;
}

u32 dma_read(Dma *dma, u32 offset) {
    u32 index = offset % DEBUG / CHANNEL_STRIDE;
    if (index < CHANNELS) {
        Channel *c = &dma->channels[index];
        if (offset & DEBUG) return offset % CHANNEL_STRIDE == DBG_TCR ? c->reload : 0;
        u32 values[] = {c->read_address, c->write_address, c->count, c->ctrl};
        return values[REGISTER_AT[FIELD(offset, 2, 4)]];
    }
    switch (offset) {
    case INTR: return dma->intr;
    case INTE0: case INTE1: return dma->inte[offset == INTE1];
    case INTF0: case INTF1: return dma->intf[offset == INTF1];
    case INTS0: case INTS1: return status(dma, offset == INTS1);
    case TIMER0 ... TIMER3: return dma->timers[(offset - TIMER0) / 4];
    case CHAN_ABORT: return 0;
    case N_CHANNELS: return CHANNELS;
    default: return UNIMPLEMENTED;
    }
}

static void write_channel(Timeline *t, u32 index, u32 word, u32 value) {
    Channel *c = &t->dma.channels[index];
    switch (REGISTER_AT[word]) {
    case READ_ADDR: c->read_address = value; break;
    case WRITE_ADDR: c->write_address = value; break;
    case TRANS_COUNT: c->reload = value; break;
    case CTRL:
        c->ctrl = (c->ctrl & BUSY) | (value & WRITABLE);
        if (active(c)) plan_transfer(t, index);
        if (!(c->ctrl & EN)) stop_pacing(t, index);
    }
    if (word % 4 != 3) return;
    if (value) start(t, index);
    else if (c->ctrl & IRQ_QUIET) raise_interrupt(t, index); /* A null trigger. */
}

void dma_write(Timeline *t, u32 offset, u32 value, u32 written) {
    Dma *dma = &t->dma;
    switch (offset) {
    case 0 ... CHANNELS * CHANNEL_STRIDE - 1:
        write_channel(t, offset / CHANNEL_STRIDE, FIELD(offset, 2, 4), value);
        break;
    case INTR: case INTS0: case INTS1: dma->intr &= ~written; update_interrupts(t); break;
    case INTE0: case INTE1: dma->inte[offset == INTE1] = (u16)value; update_interrupts(t); break;
    case INTF0: case INTF1: dma->intf[offset == INTF1] = (u16)value; update_interrupts(t); break;
    case TIMER0 ... TIMER3: dma->timers[(offset - TIMER0) / 4] = value; break;
    case MULTI_CHAN_TRIGGER: case CHAN_ABORT:
        for (u32 index = 0; index < CHANNELS; index++)
            if (value >> index & 1) (offset == CHAN_ABORT ? abort_channel : start)(t, index);
    }
    for (u32 index = 0; index < CHANNELS; index++) /* Triggered with nothing to move. */
        if (active(&dma->channels[index]) && !dma->channels[index].count) abort_channel(t, index);
}
