"""What every rig has in common: running code on another Python and getting its answer."""

import ast
import textwrap


class DeviceError(Exception):
    """The device raised an exception. The message is its traceback."""

    def __init__(self, traceback, output=""):
        super().__init__(traceback)
        self.output = output


class Device:
    """A Python runtime that keeps its globals from one `run` to the next."""

    def run(self, code, timeout_ms=None):
        """Execute `code`, which may be indented as a whole, and return what it printed."""
        raise NotImplementedError

    def eval(self, expression, timeout_ms=None):
        """Return the value of `expression`, whose `repr` must be a Python literal."""
        printed = self.run(f"print(repr(({expression.strip()})))", timeout_ms)
        return ast.literal_eval(printed.splitlines()[-1])

    def close(self):
        raise NotImplementedError

    def __enter__(self):
        return self

    def __exit__(self, *exc_info):
        self.close()


def encode_source(code):
    return textwrap.dedent(code).encode()


def output_or_raise(output, traceback):
    output, traceback = (part.decode().replace("\r\n", "\n") for part in (output, traceback))
    if traceback:
        raise DeviceError(traceback.rstrip(), output)
    return output
