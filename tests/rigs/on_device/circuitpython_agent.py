"""Runs as code.py: executes code sent over UART0, as the emulator has no USB console for it.

It answers each piece as a raw REPL would: the output, END, the traceback, END.
"""

import builtins
import traceback

import busio
import microcontroller

END = b"\x04"

# The two GPIOs that a Pico's user is least likely to want.
uart = busio.UART(microcontroller.pin.GPIO28, microcontroller.pin.GPIO29, receiver_buffer_size=256)


def print_to_uart(*values, sep=" ", end="\n"):
    uart.write((sep.join([str(value) for value in values]) + end).encode())


def receive():
    code = b""
    while not code.endswith(END):
        if waiting := uart.in_waiting:
            code += uart.read(waiting)
    return code[:-1].decode()


def serve():
    builtins.print = print_to_uart
    scope = {"__name__": "__main__"}
    uart.write(END)
    while True:
        failure = ""
        try:
            exec(receive(), scope)
        except SystemExit:
            return  # which ends code.py
        except BaseException as error:
            try:
                failure = "".join(traceback.format_exception(error))
            except MemoryError:  # or this program would end, and the host wait for its time-out
                failure = repr(error)
        uart.write(END)
        uart.write(failure)
        uart.write(END)


serve()
