"""An emulated RP2350: rp2350js in a Node process, in lock step with the test."""
