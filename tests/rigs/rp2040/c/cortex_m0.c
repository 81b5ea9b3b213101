/* The common ARMv6-M instructions. Anything else is left, untouched, for rp2040py to execute.
 *
 * Cycle counts are rp2040py's, and so are the flags in the corners marked "as rp2040py".
 */
#include <string.h>

#include "timeline.h"

enum { SP = 13, LR = 14, PC = 15, SYSM_PRIMASK = 16 };
enum { DECLINED = 0 }; /* In place of a cycle count. */
enum { SIO_CYCLES = 1, MEMORY_CYCLES = 2, APB_READ_CYCLES = 4 };
enum { NOP = 0xBF00, WFE = 0xBF20, SEV = 0xBF40, CPSIE = 0xB662, CPSID = 0xB672 };
#define TIMERAWH 0x40054024u
#define TIMERAWL 0x40054028u
#define EXCEPTION_RETURN 0xF0000000u

typedef struct {
    Cpu *cpu;
    Timeline *timeline;
    u32 *r, pc; /* `pc` is already past the first halfword. */
    bool n, z, c, v, interrupt_pending;
    double start_ns;
    i64 cycles, budget;
} Core;

INLINE double now_ns(const Core *k) { return k->start_ns + k->cycles * CYCLE_NS; }

/* For an access to the PIO or DMA, which may move the next alarm and so spends the budget. */
INLINE Timeline *timeline_now(Core *k) {
    k->budget = 0;
    k->timeline->clock_ns = now_ns(k);
    return k->timeline;
}

INLINE u32 test(Core *k, u32 result) {
    k->n = result >> 31;
    k->z = !result;
    return result;
}

/* `b` may include a carry. As rp2040py, overflow is judged after adding that in. */
INLINE u32 add(Core *k, u32 a, u32 b) {
    u32 sum = a + b;
    k->c = sum < a;
    k->v = (~(a ^ b) & (a ^ sum)) >> 31;
    return test(k, sum);
}

INLINE u32 subtract(Core *k, u32 a, i64 b) {
    u32 difference = a - (u32)b;
    k->c = a >= b;
    k->v = ((a ^ (u32)b) & (a ^ difference)) >> 31;
    return test(k, difference);
}

/* As rp2040py, the carry's position wraps when a shift is by 0 or by more than 32. */
INLINE u32 shift_left(Core *k, u32 value, u32 by) {
    if (by) k->c = value >> (-by & 31) & 1;
    return test(k, by < 32 ? value << by : 0);
}

INLINE u32 shift_right(Core *k, u32 value, u32 by) {
    k->c = by <= 32 && value >> ((by - 1) & 31) & 1;
    return test(k, by < 32 ? value >> by : 0);
}

INLINE u32 shift_signed(Core *k, u32 value, u32 by) {
    k->c = value >> (by < 32 ? (by - 1) & 31 : 31) & 1;
    return test(k, (int32_t)value >> (by < 32 ? by : 31));
}

INLINE int load(Core *k, u32 *target, u32 address, int size, bool is_signed) {
    if (address & (size - 1)) return DECLINED;
    const u8 *at = readable(k->cpu, address);
    if (at) {
        if (size == 4) *target = *(u32 *)at;
        else if (size == 2) *target = is_signed ? *(int16_t *)at : *(u16 *)at;
        else *target = is_signed ? *(int8_t *)at : *at;
        return MEMORY_CYCLES;
    }
    if (size != 4) return DECLINED;
    if (address == TIMERAWL || address == TIMERAWH) {
        i64 microseconds = now_ns(k) / 1000;
        *target = address == TIMERAWL ? microseconds : microseconds >> 32;
        return APB_READ_CYCLES;
    }
    if (is_pio_or_dma(address)) {
        *target = register_read(timeline_now(k), address);
        return MEMORY_CYCLES;
    }
    return sio_read(k->cpu, address - SIO_BASE, target) ? SIO_CYCLES : DECLINED;
}

INLINE int store(Core *k, u32 value, u32 address, int size) {
    if (address & (size - 1)) return DECLINED;
    u8 *at = writable(k->cpu, address);
    if (at) {
        memcpy(at, &value, size);
        return MEMORY_CYCLES;
    }
    if (is_pio_or_dma(address)) {
        bus_write(timeline_now(k), address, size, value & UINT32_MAX >> (32 - 8 * size));
        return MEMORY_CYCLES;
    }
    return size == 4 && sio_write(k->cpu, address - SIO_BASE, value) ? SIO_CYCLES : DECLINED;
}

INLINE u32 count_of(u32 list) {
    list = (list & 0x55) + (list >> 1 & 0x55);
    list = (list & 0x33) + (list >> 2 & 0x33);
    return (list & 15) + (list >> 4);
}

/* `count` words that are all in one memory, or null. */
INLINE u32 *words_at(Core *k, u32 address, u32 count, bool writing) {
    u32 last = address + 4 * count - 4;
    if (address & 3 || !count) return 0;
    if (writing) return writable(k->cpu, last) ? (u32 *)writable(k->cpu, address) : 0;
    return readable(k->cpu, last) ? (u32 *)readable(k->cpu, address) : 0;
}

INLINE void move_list(Core *k, u32 *words, u32 list, bool writing) {
    for (; list; list &= list - 1, words++) {
        if (writing) *words = k->r[__builtin_ctz(list)];
        else k->r[__builtin_ctz(list)] = *words;
    }
}

INLINE int move_multiple(Core *k, u32 op, bool writing) {
    u32 base = FIELD(op, 8, 3), list = op & 0xFF, count = count_of(list);
    u32 *words = words_at(k, k->r[base], count, writing);
    if (!words) return DECLINED;
    move_list(k, words, list, writing);
    if (!(list >> base & 1)) k->r[base] += 4 * count;
    return 1 + count;
}

INLINE int push(Core *k, u32 op) {
    u32 count = count_of(op & 0xFF), with_lr = FIELD(op, 8, 1);
    u32 bottom = k->r[SP] - 4 * (count + with_lr);
    u32 *words = words_at(k, bottom, count + with_lr, true);
    if (!words) return DECLINED;
    move_list(k, words, op & 0xFF, true);
    if (with_lr) words[count] = k->r[LR];
    k->r[SP] = bottom;
    return 1 + count;
}

INLINE int pop(Core *k, u32 op) {
    u32 count = count_of(op & 0xFF), with_pc = FIELD(op, 8, 1);
    u32 *words = words_at(k, k->r[SP], count + with_pc, false);
    if (!words || (with_pc && words[count] >= EXCEPTION_RETURN)) return DECLINED;
    move_list(k, words, op & 0xFF, false);
    if (with_pc) k->pc = words[count] & ~1u;
    k->r[SP] += 4 * (count + with_pc);
    return 1 + count + 2 * with_pc;
}

INLINE int branch_if(Core *k, u32 op, bool condition) {
    if (!condition) return 1;
    k->pc += 2 + 2 * (int8_t)op;
    return 2;
}

INLINE u32 any_register(Core *k, u32 number) { return number == PC ? k->pc + 2 : k->r[number]; }

INLINE int set_any_register(Core *k, u32 number, u32 value) {
    if (number == PC) {
        k->pc = value & ~1u;
        return 2;
    }
    k->r[number] = number == SP ? value & ~3u : value;
    return 1;
}

/* Unmasking a pending interrupt enters its handler, which is rp2040py's job. */
INLINE bool set_primask(Core *k, bool masked) {
    if (k->interrupt_pending) return false;
    k->cpu->primask = masked;
    return true;
}

INLINE int execute_wide(Core *k, u32 op) {
    const u16 *at = (u16 *)readable(k->cpu, k->pc & ~1u);
    if (!at) return DECLINED;
    u32 low = *at;
    if ((low & 0xD000) == 0xD000) { /* bl */
        u32 sign = FIELD(op, 10, 1);
        u32 i1 = FIELD(low, 13, 1) == sign, i2 = FIELD(low, 11, 1) == sign;
        k->r[LR] = (k->pc + 2) | 1;
        k->pc += -sign << 24 | i1 << 23 | i2 << 22 | FIELD(op, 0, 10) << 12 | FIELD(low, 0, 11) << 1;
    } else if (op == 0xF3EF && (low & 0xF0FF) == (0x8000 | SYSM_PRIMASK)) { /* mrs */
        k->r[FIELD(low, 8, 4)] = k->cpu->primask;
    } else if ((op & 0xFFF0) == 0xF380 && low == (0x8800 | SYSM_PRIMASK)) { /* msr */
        if (!set_primask(k, k->r[op & 15] & 1)) return DECLINED;
    } else if (op != 0xF3BF || low < 0x8F40 || low > 0x8F6F) { /* not dsb, dmb or isb */
        return DECLINED;
    }
    k->pc += 2;
    return 3;
}

INLINE int execute_hint(Core *k, u32 op) {
    if (op == WFE && k->cpu->event) {
        k->cpu->event = false;
        return 2;
    }
    if (op == SEV) k->cpu->event = true;
    return op == SEV || op == NOP ? 1 : DECLINED;
}

/* The operand fields, named by their lowest bit. */
#define R0 r[op & 7]
#define R3 r[FIELD(op, 3, 3)]
#define R6 r[FIELD(op, 6, 3)]
#define R8 r[FIELD(op, 8, 3)]
#define HIGH0 (FIELD(op, 7, 1) << 3 | (op & 7))
#define HIGH3 FIELD(op, 3, 4)
#define IMM3 FIELD(op, 6, 3)
#define IMM5 FIELD(op, 6, 5)
#define IMM8 (op & 0xFF)
/* The opcodes whose top `bits` bits are those of `first`. */
#define OPS(first, bits) (first) >> 6 ... ((first) >> 6) + (1 << (10 - (bits))) - 1

INLINE int execute(Core *k, u32 op) {
    u32 *r = k->r;
    switch (op >> 6) {
    case OPS(0x0000, 5): R0 = shift_left(k, R3, IMM5); return 1;
    case OPS(0x0800, 5): R0 = shift_right(k, R3, IMM5 ? IMM5 : 32); return 1;
    case OPS(0x1000, 5): R0 = shift_signed(k, R3, IMM5 ? IMM5 : 32); return 1;
    case OPS(0x1800, 7): R0 = add(k, R3, R6); return 1;
    case OPS(0x1A00, 7): R0 = subtract(k, R3, R6); return 1;
    case OPS(0x1C00, 7): R0 = add(k, R3, IMM3); return 1;
    case OPS(0x1E00, 7): R0 = subtract(k, R3, IMM3); return 1;
    case OPS(0x2000, 5): R8 = test(k, IMM8); return 1;
    case OPS(0x2800, 5): subtract(k, R8, IMM8); return 1;
    case OPS(0x3000, 5): R8 = add(k, R8, IMM8); return 1;
    case OPS(0x3800, 5): R8 = subtract(k, R8, IMM8); return 1;

    case OPS(0x4000, 10): R0 = test(k, R0 & R3); return 1;
    case OPS(0x4040, 10): R0 = test(k, R0 ^ R3); return 1;
    case OPS(0x4080, 10): R0 = shift_left(k, R0, R3 & 0xFF); return 1;
    case OPS(0x40C0, 10): R0 = shift_right(k, R0, R3 & 0xFF); return 1;
    case OPS(0x4100, 10): R0 = shift_signed(k, R0, R3 & 0xFF); return 1;
    case OPS(0x4140, 10): /* adcs */
        if (k->c && R0 == UINT32_MAX) return DECLINED;
        R0 = add(k, R3, R0 + k->c);
        return 1;
    case OPS(0x4180, 10): R0 = subtract(k, R0, (i64)R3 + !k->c); return 1;
    case OPS(0x41C0, 10): R0 = test(k, R0 >> (R3 & 31) | R0 << (-R3 & 31)); k->c = k->n; return 1;
    case OPS(0x4200, 10): test(k, R0 & R3); return 1;
    case OPS(0x4240, 10): R0 = subtract(k, 0, R3); return 1;
    case OPS(0x4280, 10): subtract(k, R0, R3); return 1;
    case OPS(0x42C0, 10): add(k, R0, R3); return 1;
    case OPS(0x4300, 10): R0 = test(k, R0 | R3); return 1;
    case OPS(0x4340, 10): R0 = test(k, R0 * R3); return 1;
    case OPS(0x4380, 10): R0 = test(k, R0 & ~R3); return 1;
    case OPS(0x43C0, 10): R0 = test(k, ~R3); return 1;

    case OPS(0x4400, 8):
        return set_any_register(k, HIGH0, any_register(k, HIGH0) + any_register(k, HIGH3));
    case OPS(0x4500, 8):
        if (HIGH0 == PC || HIGH3 == PC) return DECLINED;
        subtract(k, r[HIGH0], r[HIGH3]);
        return 1;
    case OPS(0x4600, 8): return set_any_register(k, HIGH0, any_register(k, HIGH3));
    case OPS(0x4700, 8): /* bx, blx */
        if (op & 7 || HIGH3 == PC || r[HIGH3] >= EXCEPTION_RETURN) return DECLINED;
        if (op & 0x80) r[LR] = k->pc | 1;
        return set_any_register(k, PC, r[HIGH3]);

    case OPS(0x4800, 5): return load(k, &R8, ((k->pc + 2) & ~3u) + 4 * IMM8, 4, false);
    case OPS(0x5000, 7): return store(k, R0, R3 + R6, 4);
    case OPS(0x5200, 7): return store(k, R0, R3 + R6, 2);
    case OPS(0x5400, 7): return store(k, R0, R3 + R6, 1);
    case OPS(0x5600, 7): return load(k, &R0, R3 + R6, 1, true);
    case OPS(0x5800, 7): return load(k, &R0, R3 + R6, 4, false);
    case OPS(0x5A00, 7): return load(k, &R0, R3 + R6, 2, false);
    case OPS(0x5C00, 7): return load(k, &R0, R3 + R6, 1, false);
    case OPS(0x5E00, 7): return load(k, &R0, R3 + R6, 2, true);
    case OPS(0x6000, 5): return store(k, R0, R3 + 4 * IMM5, 4);
    case OPS(0x6800, 5): return load(k, &R0, R3 + 4 * IMM5, 4, false);
    case OPS(0x7000, 5): return store(k, R0, R3 + IMM5, 1);
    case OPS(0x7800, 5): return load(k, &R0, R3 + IMM5, 1, false);
    case OPS(0x8000, 5): return store(k, R0, R3 + 2 * IMM5, 2);
    case OPS(0x8800, 5): return load(k, &R0, R3 + 2 * IMM5, 2, false);
    case OPS(0x9000, 5): return store(k, R8, r[SP] + 4 * IMM8, 4);
    case OPS(0x9800, 5): return load(k, &R8, r[SP] + 4 * IMM8, 4, false);

    case OPS(0xA000, 5): R8 = ((k->pc + 2) & ~3u) + 4 * IMM8; return 1;
    case OPS(0xA800, 5): R8 = r[SP] + 4 * IMM8; return 1;
    case OPS(0xB000, 9): return set_any_register(k, SP, r[SP] + 4 * (op & 0x7F));
    case OPS(0xB080, 9): return set_any_register(k, SP, r[SP] - 4 * (op & 0x7F));
    case OPS(0xB200, 10): R0 = (int16_t)R3; return 1;
    case OPS(0xB240, 10): R0 = (int8_t)R3; return 1;
    case OPS(0xB280, 10): R0 = (u16)R3; return 1;
    case OPS(0xB2C0, 10): R0 = (u8)R3; return 1;
    case OPS(0xB400, 7): return push(k, op);
    case OPS(0xB640, 10):
        return (op == CPSID || op == CPSIE) && set_primask(k, op == CPSID) ? 1 : DECLINED;
    case OPS(0xBA00, 10): R0 = __builtin_bswap32(R3); return 1;
    case OPS(0xBA40, 10): R0 = (R3 & 0x00FF00FF) << 8 | (R3 >> 8 & 0x00FF00FF); return 1;
    case OPS(0xBAC0, 10): R0 = (int16_t)__builtin_bswap16(R3); return 1;
    case OPS(0xBC00, 7): return pop(k, op);
    case OPS(0xBF00, 8): return execute_hint(k, op);
    case OPS(0xC000, 5): return move_multiple(k, op, true);
    case OPS(0xC800, 5): return move_multiple(k, op, false);

    case OPS(0xD000, 8): return branch_if(k, op, k->z);
    case OPS(0xD100, 8): return branch_if(k, op, !k->z);
    case OPS(0xD200, 8): return branch_if(k, op, k->c);
    case OPS(0xD300, 8): return branch_if(k, op, !k->c);
    case OPS(0xD400, 8): return branch_if(k, op, k->n);
    case OPS(0xD500, 8): return branch_if(k, op, !k->n);
    case OPS(0xD600, 8): return branch_if(k, op, k->v);
    case OPS(0xD700, 8): return branch_if(k, op, !k->v);
    case OPS(0xD800, 8): return branch_if(k, op, k->c && !k->z);
    case OPS(0xD900, 8): return branch_if(k, op, !k->c || k->z);
    case OPS(0xDA00, 8): return branch_if(k, op, k->n == k->v);
    case OPS(0xDB00, 8): return branch_if(k, op, k->n != k->v);
    case OPS(0xDC00, 8): return branch_if(k, op, k->n == k->v && !k->z);
    case OPS(0xDD00, 8): return branch_if(k, op, k->n != k->v || k->z);
    case OPS(0xE000, 5): k->pc += 2 + ((int32_t)(op << 21) >> 20); return 2;
    case OPS(0xF000, 5): return execute_wide(k, op);
    default: return DECLINED;
    }
}

/* Run from `clock_ns` to Python's next alarm, or until Python has been called, and set `end_ns`.
 * Return true if the run ended instead at an instruction that was declined. */
bool cpu_run(Timeline *t, double deadline_ns, bool interrupt_pending) {
    Cpu *cpu = t->cpu;
    u32 apsr = cpu->apsr, *r = cpu->registers;
    Core k = {cpu, t, r, r[PC], FIELD(apsr, 31, 1), FIELD(apsr, 30, 1), FIELD(apsr, 29, 1),
              FIELD(apsr, 28, 1), interrupt_pending, t->clock_ns, 0, 0};
    t->called_python = t->inputs_known = false;
    t->clock_lags = true;
    int cycles;
    do {
        double span_ns = (t->alarm_ns < deadline_ns ? t->alarm_ns : deadline_ns) - k.start_ns;
        k.budget = span_ns / CYCLE_NS;
        k.budget += k.budget * CYCLE_NS < span_ns;
        do {
            const u16 *at = (u16 *)readable(cpu, k.pc & ~1u);
            k.pc += 2;
            cycles = at ? execute(&k, *at) : DECLINED;
            k.cycles += cycles;
        } while (cycles != DECLINED && k.cycles < k.budget);
        if (cycles != DECLINED) fire_alarms(t, now_ns(&k), deadline_ns);
    } while (cycles != DECLINED && now_ns(&k) < deadline_ns && !t->called_python);
    t->clock_lags = false;
    t->end_ns = now_ns(&k);
    r[PC] = cycles == DECLINED ? k.pc - 2 : k.pc;
    cpu->apsr = (u32)k.n << 31 | k.z << 30 | k.c << 29 | k.v << 28;
    return cycles == DECLINED;
}
