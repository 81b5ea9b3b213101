/* The PIO blocks and the DMA, which lag behind the CPU as timeline.py describes.
 *
 * compiled_timeline.py mirrors the first fields of `Machine`, `Pio` and `Timeline`.
 * PIO time is in ticks: 1/256 of a cycle, for the fractional dividers.
 */
#include "chip.h"

enum { TICKS_PER_CYCLE = 256, TICKS_PER_NS = TICKS_PER_CYCLE / CYCLE_NS };
enum { MACHINES = 4, CHANNELS = 12, GPIO_COUNT = 30, PIO0_IRQ = 7, DMA_IRQ = 11 };
enum { TXSTALL = 1 << 24, TXOVER = 1 << 16, RXUNDER = 1 << 8, RXSTALL = 1 };
#define EXEC_STALLED (1u << 31)
#define NEVER ((i64)1 << 62)
#define NO_ALARM __builtin_inf()
#define UNIMPLEMENTED 0xFFFFFFFFu /* What such a register reads as. */

typedef struct Timeline Timeline;
typedef struct Pio Pio;
typedef enum { PARKED, ON_PIN, ON_RX_FIFO, ON_TX_FIFO, ON_IRQ, ON_OUT } WaitType;

typedef struct {
    u32 words[8], first, level, depth;
} Fifo;

typedef struct {
    bool enabled, waiting;
    u32 wait_type, wait_index;
    /* Private to C from here. */
    u32 wait_polarity, wait_delay, resume_at;
    u32 index, pc, x, y, isr, isr_count, osr, osr_count;
    u32 clkdiv, execctrl, shiftctrl, pinctrl;
    bool has_latched; /* `latched` is run in place of the instruction at `pc`. */
    u16 latched;
    i64 period, due;
    Fifo tx, rx;
    Pio *pio;
} Machine;

struct Pio {
    u32 pin_values, pin_directions;
    /* Private to C from here. */
    u32 shown_values, shown_directions;
    u32 index, flags, fdebug, stalls, sync_bypass, inte[2], intf[2];
    u16 program[32];
    i64 due;
    Machine machines[MACHINES];
    Timeline *timeline;
};

typedef struct {
    u32 read_address, write_address, count, reload, ctrl;
    bool queued, paced;
} Channel;

typedef struct {
    Channel channels[CHANNELS];
    uint64_t requests;
    u32 intr, inte[2], intf[2], timers[4];
    u32 queue[CHANNELS], queue_first, queue_length;
} Dma;

/* What C asks of Python, which has a method for each. */
typedef enum {
    SYNC_CLOCK, READ_INPUTS, LOOP_BACK, SET_INTERRUPT, READ_BUS, WRITE_BUS, PACE, UNPACE
} Request;

struct Timeline {
    Cpu *cpu;
    u32 (*python)(Request, u32, u32, u32);
    void (*show_pins)(i64 change, i64 at_ns);
    double clock_ns, alarm_ns, end_ns;
    i64 pio_ns; /* The time of the PIO instruction in progress, or 0. */
    u32 watched_pins;
    u32 unsteady_pins; /* Of those being shown: not outputs both before and after. */
    bool alarm_moved, called_python, failed;
    /* Private to C from here. */
    bool busy, clock_lags, inputs_known;
    u32 inputs, raised_interrupts;
    i64 now_ticks;
    Pio pio[2];
    Dma dma;
};

/* timeline.c */
u32 ask_python(Timeline *t, Request request, u32 a, u32 b, u32 c);
void show_pins(Pio *pio);
u32 read_inputs(Timeline *t);
void set_interrupt(Timeline *t, u32 number, bool level);
void catch_up(Timeline *t);
void schedule(Timeline *t);
void fire_alarms(Timeline *t, double until_ns, double deadline_ns);

/* bus.c */
INLINE bool is_pio_or_dma(u32 address) {
    u32 base = address & ~0x3FFFu;
    return base == 0x50000000 || base == 0x50200000 || base == 0x50300000;
}
u32 register_read(Timeline *t, u32 address);
void register_write(Timeline *t, u32 address, u32 value);
u32 bus_read(Timeline *t, u32 address, u32 size);
void bus_write(Timeline *t, u32 address, u32 size, u32 value);

/* pio.c */
void pio_step(Pio *pio);
void pio_find_due(Pio *pio);
void pio_flags_changed(Pio *pio);
void pio_wake_parked(Pio *pio);
void machine_check_wait(Machine *m);
void machine_abandon_stall(Machine *m);
void machine_force(Machine *m, u16 op);
void machine_put(Machine *m, u32 word);
u32 machine_get(Machine *m);
void machine_update_requests(Machine *m);

/* pio_registers.c. `written` is `value` before an atomic alias was applied. */
void pio_reset(Pio *pio, Timeline *t, u32 index);
void pio_update_interrupts(Pio *pio);
u32 pio_read(Pio *pio, u32 offset);
void pio_write(Pio *pio, u32 offset, u32 value, u32 written);

/* dma.c */
void dma_reset(Dma *dma);
void dma_request(Timeline *t, u32 number, bool level);
void dma_transfer(Timeline *t, u32 index);
void dma_run_queue(Timeline *t);
u32 dma_read(Dma *dma, u32 offset);
void dma_write(Timeline *t, u32 offset, u32 value, u32 written);
