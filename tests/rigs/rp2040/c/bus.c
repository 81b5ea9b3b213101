/* Finds what is at an address: memory, a PIO or DMA register, or something of rp2040py's. */
#include <string.h>

#include "timeline.h"

enum { PLAIN, XOR_ALIAS, SET_ALIAS, CLEAR_ALIAS };

static Pio *pio_at(Timeline *t, u32 address) {
    return FIELD(address, 21, 1) ? &t->pio[FIELD(address, 20, 1)] : 0;
}

static u32 read_at(Timeline *t, Pio *pio, u32 offset) {
    return pio ? pio_read(pio, offset) : dma_read(&t->dma, offset);
}

u32 register_read(Timeline *t, u32 address) {
    catch_up(t);
    u32 value = read_at(t, pio_at(t, address), address & 0x3FFF);
    schedule(t);
    return value;
}

void register_write(Timeline *t, u32 address, u32 written) {
    Pio *pio = pio_at(t, address);
    u32 offset = address & 0xFFF, value = written;
    catch_up(t);
    switch (FIELD(address, 12, 2)) {
    case XOR_ALIAS: value = read_at(t, pio, offset) ^ written; break;
    case SET_ALIAS: value = read_at(t, pio, offset) | written; break;
    case CLEAR_ALIAS: value = read_at(t, pio, offset) & ~written; break;
    }
    if (pio) pio_write(pio, offset, value, written);
    else dma_write(t, offset, value, written);
    schedule(t);
}

u32 bus_read(Timeline *t, u32 address, u32 size) {
    u32 value = 0;
    const u8 *at = address & (size - 1) ? 0 : readable(t->cpu, address);
    if (at) memcpy(&value, at, size);
    else if (is_pio_or_dma(address)) value = register_read(t, address & ~3u) >> 8 * (address & 3);
    else value = ask_python(t, READ_BUS, address, size, 0);
    return value & UINT32_MAX >> (32 - 8 * size);
}

void bus_write(Timeline *t, u32 address, u32 size, u32 value) {
    u8 *at = address & (size - 1) ? 0 : writable(t->cpu, address);
    u32 to_every_lane = size == 1 ? 0x01010101 : size == 2 ? 0x00010001 : 1;
    if (at) memcpy(at, &value, size);
    else if (is_pio_or_dma(address)) register_write(t, address & ~3u, value * to_every_lane);
    else ask_python(t, WRITE_BUS, address, size, value);
}
