"""Raises an exception from one call that device code makes to a fake board."""

import dis
import sys
from array import array
from types import SimpleNamespace

import fake_pi
from private_runtime import ROOT

_DEVICE_CODE = str(ROOT / "mbi_drivers")


def _site():
    """The lines of device code that led here."""
    lines, frame = [], sys._getframe()
    while frame:
        if frame.f_code.co_filename.startswith(_DEVICE_CODE):
            lines.append(f"{frame.f_code.co_filename[len(_DEVICE_CODE) + 1 :]}:{frame.f_lineno}")
        frame = frame.f_back
    return tuple(lines)


def _raise_at_the_next_branch(error):
    """MicroPython only notes a Ctrl-C, and raises it when it next comes to a jump."""

    def trace(frame, event, _):
        if not frame.f_code.co_filename.startswith(_DEVICE_CODE):
            return None
        frame.f_trace_opcodes = True
        if event == "opcode" and "JUMP" in dis.opname[frame.f_code.co_code[frame.f_lasti]]:
            raise error  # which also ends the tracing
        return trace

    frame = sys._getframe()
    while frame := frame.f_back:
        frame.f_trace = trace(frame, "call", None)
    sys.settrace(trace)


class Faults:
    """A watched call is atomic, as C and kernels are: it fails before it acts, or after."""

    def __init__(self, monkeypatch):
        self._patch = monkeypatch.setattr
        self._decide = None
        self._is_inside = False

    def watched(self, function, name):
        def call(*args, **keywords):
            if self._is_inside or not self._decide:
                return function(*args, **keywords)
            self._decide("before " + name)
            self._is_inside = True
            try:
                result = function(*args, **keywords)
            finally:
                self._is_inside = False
            self._decide("after " + name)
            return result

        return call

    def watch(self, owner, *names):
        for name in names:
            self._patch(owner, name, self.watched(getattr(owner, name), name))

    def watch_machine(self, board, kernels=True):
        def no_emitter(function):
            raise SyntaxError("invalid micropython decorator")

        machine, micropython = board.machine, board.runtime.modules["micropython"]
        self.watch(machine.Pin, "init", "value")
        self.watch(machine.PWM, "__init__", "duty_u16", "deinit")
        self.watch(machine.SPI, "__init__", "init", "write", "deinit")
        self.watch(machine.Timer, "init", "deinit")
        self.watch(type(machine.mem32), "__setitem__")
        self.watch(board.runtime.modules["time"], "sleep_us")
        viper = micropython.viper
        micropython.viper = (lambda f: self.watched(viper(f), "kernel")) if kernels else no_emitter

    def watch_blinka(self, stage):
        """Blinka is Python, so only its calls into Linux and its lock are taken as atomic."""
        self.watch(fake_pi._Line, "reconfigure_lines", "set_value", "get_value")
        self.watch(fake_pi._Pwm, "__init__")
        self.watch(fake_pi._Spidev, "__init__", "writebytes", "transfer")
        self.watch(stage.names["busio"].SPI, "try_lock", "unlock", "configure")
        self.watch(stage.board.runtime.modules["time"], "sleep")

    def watch_heap(self, runtime):
        """Buffers, and imports, which are the largest allocations of all."""

        def watched_type(real):
            make = self.watched(real, real.__name__)

            class StandIn(type):
                def __call__(cls, *args):
                    return make(*args)

                def __instancecheck__(cls, value):
                    return isinstance(value, real)

            return StandIn(real.__name__, (), {})

        names = runtime.builtins
        names["__import__"] = self.watched(names["__import__"], "import")
        names["bytearray"], names["memoryview"] = watched_type(bytearray), watched_type(memoryview)
        runtime.modules["array"] = SimpleNamespace(array=watched_type(array))

    def sweep(self, operation, error, every_call=False, when=("before", "after")):
        """Run the operation with a fault at each place in turn, and yield the place each time.

        A place is a chain of source lines. With `every_call`, each turn of a loop is one too.
        """
        done = set()
        while place := self._run(operation, error, every_call, when, done):
            done.add(place)
            yield place
        assert done, "the operation made no watched call"

    def _run(self, operation, error, every_call, when, done):
        fired, calls = [], 0

        def decide(event):
            nonlocal calls
            calls += 1
            if not fired and event.startswith(when):
                place = (event, calls) if every_call else (event, *_site())
                if place not in done:
                    fired.append(place)
                    if event != "after kernel":
                        raise error
                    # A kernel's work cannot be repeated, so the drivers count on this rule.
                    _raise_at_the_next_branch(error)

        self._decide, tracer = decide, sys.gettrace()
        try:
            operation()
            if sys.gettrace() not in (None, tracer):
                raise error  # still pending, so the caller's next branch gets it
        except error:
            if not fired:
                raise
            return fired[0]
        finally:
            self._decide = None
            sys.settrace(tracer)
        assert not fired, f"{error.__name__} was swallowed: {fired[0]}"
        return None
