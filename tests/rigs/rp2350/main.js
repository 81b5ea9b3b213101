// An RP2350 that runs only when board.py asks it to: node main.js UF2 FILESYSTEM OFFSET
//
// Each way, a message is one line of JSON, and the two sides take turns. A request is
// {untilNs, keys, wiring}. Every reply is {nowNs, changes, done}, with a change being
// [ns, gpio, state]. The last one adds {printed, connected}; each one before it is answered with
// the levels of the wired inputs.
"use strict";
const fs = require("fs");
const { RP2350, USBCDC } = require("rp2350js");
const { mendCore1Reset, mendCpu } = require("./cpu");
const { mendDma } = require("./dma");
const { Pads } = require("./pads");
const { isBusy, mendPio } = require("./pio");

const SYSTEM_HZ = 150e6, PERIPHERAL_HZ = 48e6, CYCLE_NS = 1e9 / SYSTEM_HZ;
const MAX_CHANGES = 20000; // to a reply
const STDIN = 0, STDOUT = 1;

const chunk = Buffer.alloc(1 << 16);

function receive() {
  let line = "";
  while (!line.endsWith("\n")) {
    const length = fs.readSync(STDIN, chunk);
    if (!length) process.exit(0);
    line += chunk.latin1Slice(0, length);
  }
  return JSON.parse(line);
}

function send(message) {
  const line = Buffer.from(JSON.stringify(message) + "\n");
  for (let sent = 0; sent < line.length; ) sent += fs.writeSync(STDOUT, line, sent);
}

class Board {
  constructor(firmware, filesystem, offset) {
    const mcu = (this.mcu = new RP2350({ coreArch: "arm" }));
    const ignore = () => {};
    mcu.logger = { debug: ignore, info: ignore, warn: ignore, error: console.error };
    mcu.loadFirmware(firmware, { initChip: false });
    mcu.flash.set(fs.readFileSync(filesystem), offset);
    mcu.reset();
    mcu.clkSys = SYSTEM_HZ;
    mcu.clkPeri = PERIPHERAL_HZ;
    mendCore1Reset(mcu);
    mcu.pio.forEach(mendPio);
    mendDma(mcu.dma);

    this.changes = [];
    const report = (gpio, state) => this.changes.push([this.nowNs, gpio, state]);
    this.pads = new Pads(mcu, report, () => this.sense());

    this.keys = [];
    this.printed = [];
    this.connected = this.paused = false;
    this.serial = new USBCDC(mcu.usbCtrl);
    this.serial.onDeviceConnected = () => (this.connected = this.paused = true);
    this.serial.onSerialData = (data) => {
      this.printed.push(...data);
      this.paused = true;
    };
  }

  get nowNs() {
    return Math.round(this.mcu.clock.nanos);
  }

  serve({ untilNs, keys, wiring }) {
    if (wiring) this.pads.wire(wiring.outputs, wiring.inputs);
    this.keys = this.keys.concat(keys);
    this.paused = false;
    while (!this.paused && this.mcu.clock.nanos < untilNs && this.changes.length < MAX_CHANGES) {
      if (this.keys.length) this.type();
      this.step(untilNs);
    }
    this.reply({ done: true, printed: this.printed.splice(0), connected: this.connected });
  }

  sense() {
    this.reply({ done: false });
    return receive();
  }

  reply(fields) {
    send({ nowNs: this.nowNs, changes: this.changes.splice(0), ...fields });
  }

  type() {
    while (this.keys.length && !this.serial.txFIFO.full) this.serial.sendSerialByte(this.keys.shift());
  }

  /** One instruction or, while everything sleeps, all the time to the next alarm. */
  step(untilNs) {
    const { mcu } = this, { clock, core, pio } = mcu;
    const pioIsBusy = isBusy(pio[0]) || isBusy(pio[1]) || isBusy(pio[2]);
    if (core[0].waiting && core[1].waiting && !pioIsBusy) {
      const toAlarmNs = clock.nextAlarm ? clock.nanosToNextAlarm : Infinity;
      clock.tick(Math.max(CYCLE_NS, Math.min(toAlarmNs, untilNs - clock.nanos)));
      return;
    }
    const cycles = mcu.stepCores();
    if (!pioIsBusy) {
      clock.tick(cycles * CYCLE_NS);
      return;
    }
    // A cycle at a time, so that each of PIO's edges has its own time.
    for (let cycle = 0; cycle < cycles; cycle++) {
      pio[0].step();
      pio[1].step();
      pio[2].step();
      clock.tick(CYCLE_NS);
    }
  }
}

mendCpu();
const [firmware, filesystem, offset] = process.argv.slice(2);
const board = new Board(firmware, filesystem, Number(offset));
for (;;) board.serve(receive());
