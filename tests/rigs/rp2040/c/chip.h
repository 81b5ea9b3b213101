/* What the C files share. compiled.py mirrors `Cpu` field for field. */
#include <stdbool.h>
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef int64_t i64;

#define INLINE static inline __attribute__((always_inline))
#define FIELD(word, lowest, width) ((word) >> (lowest) & ((1u << (width)) - 1))

enum { CYCLE_NS = 8 };
enum { BOOTROM_SIZE = 16 << 10, FLASH_SIZE = 16 << 20, SRAM_SIZE = 264 << 10 };
#define FLASH_BASE 0x10000000u
#define SRAM_BASE 0x20000000u
#define SIO_BASE 0xD0000000u

typedef struct {
    u32 *registers; /* These four are rp2040py's own buffers. */
    u8 *bootrom, *flash, *sram;
    u32 apsr;
    bool primask, event;
    u32 spinlocks, dividend, divisor, quotient, remainder, divider_status;
    u32 watched_pins, cleared_pins, flipped_pins; /* GPIO_OUT is (its last & ~cleared) ^ flipped */
} Cpu;

/* Where `address` is on the host, or null if it is not plain memory. */
INLINE u8 *writable(const Cpu *cpu, u32 address) {
    return address - SRAM_BASE < SRAM_SIZE ? cpu->sram + (address - SRAM_BASE) : 0;
}

INLINE u8 *readable(const Cpu *cpu, u32 address) {
    if (address - FLASH_BASE < FLASH_SIZE) return cpu->flash + (address - FLASH_BASE);
    if (address - SRAM_BASE < SRAM_SIZE) return cpu->sram + (address - SRAM_BASE);
    return address < BOOTROM_SIZE ? cpu->bootrom + address : 0;
}

/* sio.c. False means that the register is rp2040py's. */
bool sio_read(Cpu *cpu, u32 offset, u32 *value);
bool sio_write(Cpu *cpu, u32 offset, u32 value);
