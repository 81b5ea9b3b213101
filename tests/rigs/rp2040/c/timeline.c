/* timeline.py in C, and the way out to Python. */
#include <string.h>

#include "timeline.h"

enum { MAX_LAG_NS = 4000 };

/* Python's clock stands still while C runs, and Python may change anything. */
static void leave_c(Timeline *t) {
    t->called_python = true;
    t->inputs_known = false;
    if (t->clock_lags) {
        t->clock_lags = false;
        t->python(SYNC_CLOCK, 0, 0, 0);
    }
}

u32 ask_python(Timeline *t, Request request, u32 a, u32 b, u32 c) {
    leave_c(t);
    return t->python(request, a, b, c);
}

/* A change is packed into one number, by which Python looks up what to do: see `_plan`. */
void show_pins(Pio *pio) {
    Timeline *t = pio->timeline;
    u32 turned = (pio->pin_directions ^ pio->shown_directions) & t->watched_pins;
    u32 changed = turned | ((pio->pin_values ^ pio->shown_values) & t->watched_pins);
    pio->shown_values = pio->pin_values;
    pio->shown_directions = pio->pin_directions;
    if (!changed) return;
    t->unsteady_pins = turned | (changed & ~pio->pin_directions);
    i64 kind = !!t->unsteady_pins << 1 | pio->index, levels = pio->pin_values & changed;
    leave_c(t);
    t->show_pins((kind << GPIO_COUNT | levels) << GPIO_COUNT | changed, t->pio_ns ? t->pio_ns : (i64)t->clock_ns);
}

u32 read_inputs(Timeline *t) {
    if (!t->inputs_known) t->inputs = ask_python(t, READ_INPUTS, 0, 0, 0);
    t->inputs_known = true;
    return t->inputs;
}

void set_interrupt(Timeline *t, u32 number, bool level) {
    if (!level && !(t->raised_interrupts >> number & 1)) return;
    t->raised_interrupts = (t->raised_interrupts & ~(1u << number)) | level << number;
    ask_python(t, SET_INTERRUPT, number, level, 0);
}

void catch_up(Timeline *t) {
    if (t->busy) return;
    t->busy = true;
    i64 now = t->clock_ns * TICKS_PER_NS;
    for (int turn = 0; !t->failed;) {
        if (t->pio[!turn].due < t->pio[turn].due) turn = !turn;
        if (t->pio[turn].due > now) break;
        t->now_ticks = t->pio[turn].due;
        t->pio_ns = t->now_ticks / TICKS_PER_CYCLE * CYCLE_NS;
        pio_step(&t->pio[turn]);
        if (t->dma.queue_length) dma_run_queue(t);
    }
    t->pio_ns = 0;
    t->now_ticks = now;
    dma_run_queue(t);
    t->busy = false;
    schedule(t);
}

void schedule(Timeline *t) {
    i64 due = t->pio[0].due < t->pio[1].due ? t->pio[0].due : t->pio[1].due;
    if (t->busy || (due == NEVER && !t->dma.queue_length)) return;
    double wait_ns = due / TICKS_PER_NS + 1 - t->clock_ns;
    t->alarm_ns = t->clock_ns + (t->dma.queue_length ? 0 : wait_ns > MAX_LAG_NS ? wait_ns : MAX_LAG_NS);
    t->alarm_moved = true;
}

/* Make the catch-ups that fall due by `until_ns` and before Python's next alarm, `deadline_ns`. */
void fire_alarms(Timeline *t, double until_ns, double deadline_ns) {
    while (t->alarm_ns <= until_ns && t->alarm_ns < deadline_ns && !t->called_python) {
        t->clock_ns = t->alarm_ns;
        t->alarm_ns = NO_ALARM;
        catch_up(t);
    }
}

/* The ways in from Python. */

u32 timeline_size(void) { return sizeof(Timeline); }

void timeline_reset(Timeline *t) {
    memset(t, 0, sizeof *t);
    t->alarm_ns = NO_ALARM;
    dma_reset(&t->dma);
    for (u32 index = 0; index < 2; index++) pio_reset(&t->pio[index], t, index);
}

Pio *timeline_pio(Timeline *t, u32 index) { return &t->pio[index]; }

Machine *pio_machine(Pio *pio, u32 index) { return &pio->machines[index]; }

typedef enum { CATCH_UP, SCHEDULE, READ, WRITE, REQUEST, TRANSFER, CHECK_WAIT } Command;

u32 timeline_do(Timeline *t, Command command, u32 a, u32 b) {
    t->inputs_known = false;
    switch (command) {
    case CATCH_UP: catch_up(t); break;
    case SCHEDULE: schedule(t); break;
    case READ: return register_read(t, a);
    case WRITE: register_write(t, a, b); break;
    case REQUEST: dma_request(t, a, b); break;
    case TRANSFER: dma_transfer(t, a); break;
    case CHECK_WAIT: machine_check_wait(&t->pio[a].machines[b]); break;
    }
    return 0;
}

/* While the CPU sleeps: run until Python's next alarm, or until Python has been called. */
void timeline_sleep(Timeline *t, double deadline_ns) {
    t->called_python = t->inputs_known = false;
    t->clock_lags = true;
    fire_alarms(t, deadline_ns, deadline_ns);
    t->clock_lags = false;
}
