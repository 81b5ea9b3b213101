"""Plays clip.mbi in a loop. `mbi play FILE --save` puts that file on the board."""

from wiring import display

from mbi_drivers.panels.clips import play_clip

FILE = "clip.mbi"

try:
    open(FILE, "rb").close()
except OSError:
    print("%s is missing: make it with `mbi play FILE --save`" % FILE)
else:
    play_clip(display, FILE, loop=True)
