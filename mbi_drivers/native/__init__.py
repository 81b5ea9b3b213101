"""Viper and Thumb kernels. Load them with ports.kernel(): each has a plain-Python twin.

A source install is compiled by the board, so a viper kernel must suit every compiler from 1.25 on.
Its first three variables, counting the arguments, live in registers. The rules:

- Store at no constant index but 0: for Xtensa, 1.25 stores the wrong register.
  Write `ptr32(int(p) + 4)[0] = x`, not `p[1] = x`.
- Load from no constant index outside 0 to 255: for Xtensa, 1.26 to 1.29 can lose the pointer.
- Never index a ptr16 or ptr32 with one of the first three variables alone: for Thumb and RV32,
  1.26 and 1.27 shift that variable in place. Write `ptr16(int(p) + 2 * n)[0]`, not `p[n]`.
- Never put `-` or `~` before one of those three: before 1.29 that changes the variable too.
  Write `0 - n` and `n ^ -1`.
- Take only integers and pointers, and use no global but a const(): nothing that needs the runtime.
- Viper cannot parse `-> None`, so kernels that return nothing say `-> object`.

tests/platforms/test_machine_code.py finds each kernel here, and needs a workload that calls it.
"""
