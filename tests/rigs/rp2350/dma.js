// What rp2350js 2.0.1 gets wrong in DMA, and what the silicon gets wrong and rp2350js does not.
"use strict";

const CTRL_ALIASES = [0x0c, 0x10, 0x20, 0x30], CHAN_ABORT = 0x464;
const EN = 1 << 0, IRQ_QUIET = 1 << 23, BSWAP = 1 << 24, BUSY = 1 << 26;
const TRANSFERS = ["transfer8", "transfer16", "transferSwap16", "transfer32", "transferSwap32"];

/** The mask of CTRL's writable bits leaves BSWAP out. */
function keepByteSwap(channel) {
  const write = channel.writeUint32.bind(channel);
  channel.writeUint32 = (offset, value) => {
    if (CTRL_ALIASES.includes(offset)) channel.ctrl = (channel.ctrl & ~BSWAP) | (value & BSWAP);
    write(offset, value);
  };
}

/**
 * Erratum RP2350-E5, from the datasheet. A busy channel that made the DMA's latest write chains
 * when it is aborted, enabled or not. If that triggers an enabled channel which is itself being
 * aborted, that one ends at once with no transfer, and interrupts and chains in its turn. On the
 * chip the second part depends on the cycle; here it always happens.
 */
function chainOnAbort(dma) {
  let lastWriter = null;
  for (const channel of dma.channels) {
    for (const name of TRANSFERS) {
      const transfer = channel[name];
      channel[name] = () => {
        lastWriter = channel;
        transfer();
      };
    }
  }
  const next = ({ chainTo, index }) => (chainTo === index ? null : dma.channels[chainTo]);
  const write = dma.writeUint32.bind(dma);
  dma.writeUint32 = (offset, value) => {
    if (offset !== CHAN_ABORT) return write(offset, value);
    const isAborted = (channel) => channel && value & (1 << channel.index);
    let fired = isAborted(lastWriter) && lastWriter.ctrl & BUSY ? next(lastWriter) : null;
    write(offset, value);
    if (isAborted(fired) && fired.ctrl & EN) {
      if (!(fired.ctrl & IRQ_QUIET)) dma.intRaw |= 1 << fired.index;
      dma.checkInterrupts();
      fired = next(fired);
    }
    fired?.start();
  };
}

exports.mendDma = function (dma) {
  dma.channels.forEach(keepByteSwap);
  chainOnAbort(dma);
};
