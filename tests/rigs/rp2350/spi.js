// Turns the words that an SPI block sends into timed edges, which rp2350js does not.
"use strict";

const RX = 0, CS = 1, SCK = 2, TX = 3; // A GPIO's role is its number modulo 4.
const SSPCR0 = 0, POLARITY_SHIFT = 6, PHASE_SHIFT = 7;
// With phase 0 the PL022 pulses its chip select between words, whether or not a pin shows it.
const PHASE_0_GAP_HALF_BITS = 3;

exports.RX = RX;

exports.Spi = class {
  /** `onChange(role)` follows each new level; `readRx()` samples the input. */
  constructor(block, clock, onChange, readRx) {
    Object.assign(this, { block, onChange, readRx });
    this.levels = { [CS]: 1, [SCK]: 0, [TX]: 0 };
    let steps;
    const alarm = clock.createAlarm(() => {
      const { done, value: waitNs } = steps.next();
      if (!done) alarm.schedule(waitNs);
    });
    block.onTransmit = (word) => {
      steps = this.shift(word);
      alarm.schedule(0);
    };
    const write = block.writeUint32.bind(block);
    block.writeUint32 = (offset, value) => {
      write(offset, value);
      if (offset === SSPCR0) this.set(SCK, (value >> POLARITY_SHIFT) & 1);
    };
  }

  /** Moves the pins for one word, yielding each wait in nanoseconds. */
  *shift(word) {
    const { block } = this;
    const idle = (block.control0 >> POLARITY_SHIFT) & 1, phase = (block.control0 >> PHASE_SHIFT) & 1;
    const halfBitNs = 1e9 / block.clockFrequency / 2;
    let received = 0;
    this.set(CS, 0);
    for (let bit = block.dataBits - 1; bit >= 0; bit--) {
      this.set(SCK, idle ^ phase);
      this.set(TX, (word >> bit) & 1);
      yield halfBitNs;
      received = (received << 1) | this.readRx();
      this.set(SCK, idle ^ phase ^ 1);
      yield halfBitNs;
    }
    this.set(SCK, idle);
    if (!phase || block.txFIFO.empty) this.set(CS, 1);
    if (!phase) yield PHASE_0_GAP_HALF_BITS * halfBitNs;
    block.completeTransmit(received);
  }

  set(role, level) {
    if (this.levels[role] === level) return;
    this.levels[role] = level;
    this.onChange(role);
  }
};
