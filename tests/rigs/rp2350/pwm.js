// PWM slices that cost nothing while they run. Only free-running mode is modelled.
"use strict";

const CSR = 0, DIV = 1, CTR = 2, CC = 3, TOP = 4;
const SLICE_COUNT = 12, SLICE_STRIDE = 0x14, ENABLE_ALL = 0xf0;
const ENABLE = 1, PHASE_CORRECT = 2, INVERT_A = 4;

class Slice {
  constructor(mcu, onChange) {
    this.mcu = mcu;
    this.onChange = onChange;
    this.registers = [0, 1 << 4, 0, 0, 0xffff];
    this.position = this.positionNs = 0;
    this.latch();
    this.wrapAlarm = mcu.clock.createAlarm(() => {
      this.advance();
      this.position = 0;
      this.latch();
      onChange();
    });
  }

  get running() {
    return this.registers[CSR] & ENABLE;
  }

  get period() {
    return (this.top + 1) * (this.registers[CSR] & PHASE_CORRECT ? 2 : 1);
  }

  get countNs() {
    const sixteenths = this.registers[DIV] & 0xfff;
    return ((sixteenths / 16 + (sixteenths < 16 ? 256 : 0)) * 1e9) / this.mcu.clkSys;
  }

  read(register) {
    if (register !== CTR) return this.registers[register];
    this.advance();
    const count = Math.floor(this.position);
    return count <= this.top ? count : this.period - 1 - count;
  }

  write(register, value) {
    this.advance();
    this.registers[register] = register === CC ? value >>> 0 : value & 0xffff;
    if (register === CTR) this.position = value & 0xffff;
    this.wrapAlarm.cancel();
    // A running slice takes new compare and top values only as it wraps.
    if (!this.running) {
      this.latch();
    } else if (this.compare !== this.registers[CC] || this.top !== this.registers[TOP]) {
      this.wrapAlarm.schedule(Math.max(0, this.period - this.position) * this.countNs);
    }
    this.onChange();
  }

  level(channel) {
    return this.read(CTR) < this.threshold(channel) !== this.isInverted(channel);
  }

  /** [hz, fraction high] while the output oscillates, else null. */
  waveform(channel) {
    const duty = this.threshold(channel) / (this.top + 1);
    if (!this.running || duty === 0 || duty >= 1) return null;
    return [1e9 / (this.period * this.countNs), this.isInverted(channel) ? 1 - duty : duty];
  }

  threshold(channel) {
    return (this.compare >>> (16 * channel)) & 0xffff;
  }

  isInverted(channel) {
    return Boolean(this.registers[CSR] & (INVERT_A << channel));
  }

  latch() {
    this.compare = this.registers[CC];
    this.top = this.registers[TOP];
  }

  advance() {
    const now = this.mcu.clock.nanos;
    if (this.running) {
      this.position = (this.position + (now - this.positionNs) / this.countNs) % this.period;
    }
    this.positionNs = now;
  }
}

/** Takes over the registers of the emulator's own PWM block. */
exports.Pwm = class {
  constructor(mcu, onChange) {
    this.slices = Array.from({ length: SLICE_COUNT }, () => new Slice(mcu, onChange));
    mcu.pwm.readUint32 = (offset) => this.read(offset);
    mcu.pwm.writeUint32 = (offset, value) => this.write(offset, value);
  }

  sliceOf(gpio) {
    return this.slices[gpio < 32 ? (gpio >> 1) & 7 : 8 + ((gpio >> 1) & 3)];
  }

  read(offset) {
    if (offset < ENABLE_ALL) {
      return this.slices[Math.floor(offset / SLICE_STRIDE)].read((offset % SLICE_STRIDE) / 4);
    }
    if (offset > ENABLE_ALL) return 0;
    return this.slices.reduce((bits, slice, index) => bits | (slice.running << index), 0);
  }

  write(offset, value) {
    if (offset < ENABLE_ALL) {
      this.slices[Math.floor(offset / SLICE_STRIDE)].write((offset % SLICE_STRIDE) / 4, value);
    } else if (offset === ENABLE_ALL) {
      this.slices.forEach((slice, index) =>
        slice.write(CSR, (slice.read(CSR) & ~ENABLE) | ((value >> index) & 1)),
      );
    }
  }
};
