// What each pad shows and reads, whichever peripheral owns it.
"use strict";
const { Pwm } = require("./pwm");
const { RX, Spi } = require("./spi");

const FUNCTION_SPI = 1, FUNCTION_PWM = 4;
const INVERT = 1, FORCE_LOW = 2; // of the overrides in GPIOn_CTRL

const spiIndexOf = (number) => (number >> 3) & 1;

exports.Pads = class {
  /** `report(gpio, state)` is told of each change to a wired output; `sense()` reads the inputs. */
  constructor(mcu, report, sense) {
    Object.assign(this, { mcu, report, sense });
    this.shown = new Map(); // from each wired output to the state last reported
    this.inputs = [];
    this.pwm = new Pwm(mcu, () => this.refreshAll(this.using(FUNCTION_PWM)));
    this.spi = mcu.spi.map((block, index) => {
      const pins = (role) =>
        this.using(FUNCTION_SPI).filter((n) => spiIndexOf(n) === index && (n & 3) === role);
      const onChange = (role) => this.refreshAll(pins(role));
      return new Spi(block, mcu.clock, onChange, () => pins(RX).some((n) => this.read(n)));
    });
    this.routeOutputs();
    mcu.gpio.forEach((pad, number) => (pad.checkForUpdates = () => this.refresh(number)));
    const pads = this;
    Object.defineProperty(Object.getPrototypeOf(mcu.gpio[0]), "inputValue", {
      get() {
        return mcu.gpio[this.index] === this ? pads.read(this.index) : this.rawInputValue;
      },
    });
  }

  wire(outputs, inputs) {
    this.shown = new Map(outputs.map((number) => [number, null]));
    this.inputs = inputs;
    // A pad that is wired while it floats has not been released.
    for (const number of outputs) {
      if (!this.mcu.gpio[number].outputEnable) this.shown.set(number, this.stateOf(number));
    }
    this.refreshAll(outputs);
  }

  /** A pad's input follows its own output, as on silicon; rp2350js's does not. */
  read(number) {
    const pad = this.mcu.gpio[number], override = pad.inputOverride;
    if (override >= FORCE_LOW) return override !== FORCE_LOW;
    return (pad.inputEnable && this.levelOf(pad)) !== (override === INVERT);
  }

  levelOf(pad) {
    if (pad.outputEnable) return pad.outputValue;
    const index = this.inputs.indexOf(pad.index);
    return index < 0 ? pad.pullupEnabled : Boolean(this.sense()[index]);
  }

  /** 0 or 1, [hz, duty] for PWM, or the name of the pull on a pad that is not driven. */
  stateOf(number) {
    const pad = this.mcu.gpio[number];
    if (!pad.outputEnable) {
      if (pad.pullupEnabled) return pad.pulldownEnabled ? "bus-keeper" : "pull-up";
      return pad.pulldownEnabled ? "pull-down" : "floating";
    }
    if (pad.functionSelect === FUNCTION_PWM && pad.outputOverride < FORCE_LOW) {
      const wave = this.pwm.sliceOf(number).waveform(number & 1);
      if (wave) return pad.outputOverride === INVERT ? [wave[0], 1 - wave[1]] : wave;
    }
    return Number(pad.outputValue);
  }

  refresh(number) {
    if (!this.shown.has(number)) return;
    const state = this.stateOf(number), last = this.shown.get(number);
    if (state === last || (Array.isArray(state) && String(state) === String(last))) return;
    this.shown.set(number, state);
    this.report(number, state);
  }

  refreshAll(numbers) {
    for (const number of numbers) this.refresh(number);
  }

  using(selected) {
    return this.mcu.gpio.filter((pad) => pad.functionSelect === selected).map((pad) => pad.index);
  }

  /** rp2350js knows SIO and PIO as sources. Add SPI, and PWM as it is modelled here. */
  routeOutputs() {
    const { mcu } = this;
    const level = mcu.gpioRawOutputValue.bind(mcu), isDriven = mcu.gpioRawOutputEnable.bind(mcu);
    mcu.gpioRawOutputValue = (number) => {
      const selected = mcu.gpio[number].functionSelect;
      if (selected === FUNCTION_PWM) return this.pwm.sliceOf(number).level(number & 1);
      if (selected === FUNCTION_SPI) return this.spi[spiIndexOf(number)].levels[number & 3] === 1;
      return level(number);
    };
    mcu.gpioRawOutputEnable = (number) => {
      const selected = mcu.gpio[number].functionSelect;
      if (selected === FUNCTION_SPI) return (number & 3) !== RX;
      return selected === FUNCTION_PWM || isDriven(number);
    };
  }
};
