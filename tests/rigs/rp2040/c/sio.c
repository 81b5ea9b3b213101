/* The parts of SIO that firmware uses all the time: the core's number, spinlocks, divider,
   and the outputs that nobody watches. */
#include "chip.h"

enum { CPUID = 0, SPINLOCK_ST = 0x5C, SPINLOCK0 = 0x100, SPINLOCK31 = 0x17C };
enum { GPIO_OUT_SET = 0x14, GPIO_OUT_CLR = 0x18, GPIO_OUT_XOR = 0x1C };
enum { UDIVIDEND = 0x60, UDIVISOR = 0x64, SDIVIDEND = 0x68, SDIVISOR = 0x6C };
enum { QUOTIENT = 0x70, REMAINDER = 0x74, DIV_CSR = 0x78, READY = 1, DIRTY = 2 };

static u32 spinlock_at(u32 offset) {
    return offset >= SPINLOCK0 && offset <= SPINLOCK31 ? 1u << (offset - SPINLOCK0) / 4 : 0;
}

static void divide(Cpu *cpu, bool is_signed) {
    i64 dividend = is_signed ? (i64)(int32_t)cpu->dividend : cpu->dividend;
    i64 divisor = is_signed ? (i64)(int32_t)cpu->divisor : cpu->divisor;
    cpu->quotient = divisor ? dividend / divisor : dividend ? -1 : 1;
    cpu->remainder = divisor ? dividend % divisor : dividend;
}

bool sio_read(Cpu *cpu, u32 offset, u32 *value) {
    u32 lock = spinlock_at(offset);
    if (lock) {
        *value = lock & ~cpu->spinlocks;
        cpu->spinlocks |= lock;
        return true;
    }
    switch (offset) {
    case CPUID: *value = 0; break;
    case SPINLOCK_ST: *value = cpu->spinlocks; break;
    case UDIVIDEND: case SDIVIDEND: *value = cpu->dividend; break;
    case UDIVISOR: case SDIVISOR: *value = cpu->divisor; break;
    case QUOTIENT: *value = cpu->quotient; cpu->divider_status &= ~DIRTY; break;
    case REMAINDER: *value = cpu->remainder; break;
    case DIV_CSR: *value = cpu->divider_status; break;
    default: return false;
    }
    return true;
}

static bool move_unseen(Cpu *cpu, u32 offset, u32 pins) {
    if (pins & cpu->watched_pins) return false;
    if (offset != GPIO_OUT_XOR) cpu->cleared_pins |= pins, cpu->flipped_pins &= ~pins;
    if (offset != GPIO_OUT_CLR) cpu->flipped_pins ^= pins;
    return true;
}

bool sio_write(Cpu *cpu, u32 offset, u32 value) {
    u32 lock = spinlock_at(offset);
    if (lock) {
        cpu->spinlocks &= ~lock;
        return true;
    }
    switch (offset) {
    case GPIO_OUT_SET: case GPIO_OUT_CLR: case GPIO_OUT_XOR: return move_unseen(cpu, offset, value);
    case UDIVIDEND: case SDIVIDEND: cpu->dividend = value; divide(cpu, offset == SDIVIDEND); break;
    case UDIVISOR: case SDIVISOR: cpu->divisor = value; divide(cpu, offset == SDIVISOR); break;
    case QUOTIENT: cpu->quotient = value; break;
    case REMAINDER: cpu->remainder = value; break;
    default: return false;
    }
    cpu->divider_status = READY | DIRTY;
    return true;
}
