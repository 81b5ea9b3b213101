"""Plays frames.rgb in a loop: raw frames of 3 bytes a pixel (red, green, blue), row by row.

Make the file at your display's size, and copy it to the board:

    ffmpeg -i clip.mp4 -t 2 -vf fps=20,scale=78:78 -pix_fmt rgb24 -f rawvideo frames.rgb
    mpremote cp frames.rgb :

Each 78 x 78 frame takes 18 kB of flash.
"""

from wiring import display

try:
    from time import ticks_diff, ticks_ms
except ImportError:  # CircuitPython and CPython
    from time import monotonic_ns

    def ticks_ms():
        return monotonic_ns() // 1_000_000

    def ticks_diff(new, old):
        return new - old


FILE = "frames.rgb"
FRAME_MS = 50

frame = bytearray(3 * display.width * display.height)


def play(file):
    """Returns whether the file held a whole frame."""
    file.seek(0)
    played = False
    while file.readinto(frame) == len(frame):
        started, played = ticks_ms(), True
        display.show_rgb(frame)
        while ticks_diff(ticks_ms(), started) < FRAME_MS:
            display.refresh()  # a sleep would leave a CPU-paced panel dark
    return played


try:
    file = open(FILE, "rb")  # noqa: SIM115 (only a failure to open means that it is missing)
except OSError:
    print("%s is missing: the top of play_frames.py says how to make it" % FILE)
else:
    with file:
        while play(file):
            pass
    print("%s is shorter than one %d x %d frame" % (FILE, display.width, display.height))
