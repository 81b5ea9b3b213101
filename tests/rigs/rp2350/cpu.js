// What stock firmware needs of the Cortex-M33 cores and rp2350js 2.0.1 lacks or gets wrong.
// `first` and `second` are the half-words of a 32-bit Thumb instruction.
"use strict";
const path = require("path");

const thumb32 = require(
  path.join(path.dirname(require.resolve("rp2350js")), "cortex-m33", "execute-thumb32.js"),
);

const PSM_BASE = 0x40018000, FRCE_OFF = 0x04, PROC1 = 1 << 24;
const SIO_IN = 0x04, SIO_OUT = 0x10, SIO_OE = 0x30, SIO_HIGH_BANK = 4;
// The GPIO coprocessor's operations, and how far each one's SIO alias is from the register.
const PUT = 0, XOR = 1, SET = 2, CLEAR = 3, PUT_BIT = 4, LAST_BIT_OPERATION = 7;
const ALIAS = { [PUT]: 0, [SET]: 0x08, [CLEAR]: 0x10, [XOR]: 0x18 };

const isMcrOrMrc = (first, second) => (first & 0xff00) === 0xee00 && (second & 0x0f10) === 0x0010;
const isMcrrOrMrrc = (first, second) => (first & 0xffe0) === 0xec40 && !(second & 0x0f00);
const isVrint = (first, second) => (first & 0xffbe) === 0xeeb6 && (second & 0x0f50) === 0x0a40;
const isAdr = (first, second) =>
  ((first & 0xfbff) === 0xf20f || (first & 0xfbff) === 0xf2af) && !(second & 0x8000);

/** Coprocessor 0, which machine.Pin uses, is another way to SIO's GPIO registers. */
function accessGpio(core, first, second, hasTwoRegisters) {
  const { sio } = core.chip, registers = core.regs.r;
  const rt = second >> 12, rt2 = first & 15, crm = second & 15;
  const register = [SIO_OUT, SIO_OE, SIO_IN][crm >> 2], bank = crm & 1;
  const isRead = first & 0x10;
  if (isRead) {
    registers[rt] = sio.readUint32(register + SIO_HIGH_BANK * bank, 0);
    if (hasTwoRegisters) registers[rt2] = sio.readUint32(register + SIO_HIGH_BANK, 0);
    return;
  }
  const write = (how, toBank, value) =>
    sio.writeUint32(register + ALIAS[how] + SIO_HIGH_BANK * toBank, value >>> 0, 0);
  const writeBit = (how) => write(how, registers[rt] >> 5, 1 << (registers[rt] & 31));
  const operation = hasTwoRegisters ? (second >> 4) & 15 : (first >> 5) & 7;
  if (operation < PUT_BIT) {
    write(operation, bank, registers[rt]);
    if (hasTwoRegisters) write(operation, 1, registers[rt2]);
  } else if (operation === PUT_BIT) {
    writeBit(registers[rt2] & 1 ? SET : CLEAR);
  } else if (operation > LAST_BIT_OPERATION) {
    throw new Error("the GPIO coprocessor's indexed writes are not modelled");
  } else if (!hasTwoRegisters || registers[rt2] & 1) {
    writeBit(operation - PUT_BIT);
  }
}

function roundHalfToEven(value) {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 ? rounded - 1 : rounded;
}

/** VRINTZ, and VRINTR and VRINTX in the default rounding mode. */
function roundFloat(core, first, second) {
  const source = ((second & 15) << 1) | ((second >> 5) & 1);
  const target = ((second >> 12) << 1) | ((first >> 6) & 1);
  const round = second & 0x80 ? Math.trunc : roundHalfToEven;
  core.regs.s[target] = round(core.regs.s[source]);
}

exports.mendCpu = function () {
  const execute = thumb32.executeThumb32;
  thumb32.executeThumb32 = (core, pc, first, second) => {
    if (isMcrOrMrc(first, second) || isMcrrOrMrrc(first, second)) {
      accessGpio(core, first, second, isMcrrOrMrrc(first, second));
      return 1;
    }
    if (isVrint(first, second)) {
      roundFloat(core, first, second);
      return 1;
    }
    const cycles = execute(core, pc, first, second);
    // ADR.W counts from the PC rounded down to a word.
    if (isAdr(first, second)) core.regs.r[(second >> 8) & 15] -= pc & 2;
    return cycles;
  };
};

/** A soft reset powers core 1 off and on, and waits for its boot ROM to answer. */
exports.mendCore1Reset = function (mcu) {
  const psm = mcu.findPeripheral(PSM_BASE), write = psm.writeUint32.bind(psm);
  const core = mcu.core[1];
  psm.writeUint32 = (offset, value) => {
    if (offset !== FRCE_OFF) return write(offset, value);
    if (value & PROC1) {
      core.waiting = true;
    } else if (psm.frceOff & PROC1) {
      core.ppb().vtor = 0;
      core.reset();
      core.cycles = mcu.core[0].cycles;
    }
    psm.frceOff = value;
  };
};
