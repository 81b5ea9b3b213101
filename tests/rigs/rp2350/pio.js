// What rp2350js 2.0.1 gets wrong in PIO.
"use strict";

const FDEBUG = 0x08, TXSTALL_SHIFT = 24;
const WAITS_FOR_PIN = 1, WAITS_IN_PULL = 3, WAITS_IN_OUT = 5; // rp2350js's WaitType

const isStarved = ({ enabled, waiting, waitType }) =>
  enabled && waiting && (waitType === WAITS_IN_PULL || waitType === WAITS_IN_OUT);

/** Whether the block needs its clock. Every wait but one for a pin is ended from outside. */
exports.isBusy = function (block) {
  if (!block.machinesRunning) return false;
  for (const machine of block.machines) {
    if (machine.enabled && (!machine.waiting || machine.waitType === WAITS_FOR_PIN)) return true;
  }
  return false;
};

exports.mendPio = function (block) {
  const read = block.readUint32.bind(block), write = block.writeUint32.bind(block);
  block.readUint32 = (offset) => {
    // TXSTALL is set again in every cycle of a stall, not only in the first.
    if (offset === FDEBUG) {
      for (const machine of block.machines.filter(isStarved)) {
        block.fdebug |= 1 << (TXSTALL_SHIFT + machine.index);
      }
    }
    return read(offset);
  };
  block.writeUint32 = (offset, value) => {
    write(offset, value);
    block.checkChangedPins(); // An instruction forced on a stopped machine moves pins too.
  };
  for (const machine of block.machines) {
    // A stalled instruction takes a cycle to finish: the next one does not run in the same cycle.
    const execute = machine.executeInstruction.bind(machine);
    machine.executeInstruction = (opcode) => {
      execute(opcode);
      if (machine.waiting) machine.waitDelay++;
    };
  }
};
