"""Makes a clip, and stores it on a board that then plays it by itself."""

import struct

from ...panels import clips
from ..common import CliError, consent
from ..common.bundled import folder
from ..install.board_files import Remote
from .board import Board
from .encoding import END, LONGEST_MS, Encoder
from .media import Media, Size

CLIP = "clip.mbi"
_MAIN = "main.py"
_LEAVE_RAW_REPL_AND_RESET = b"\r\x02\x04"


def make_clip(media: Media, size: Size, lossless: bool, room: int) -> bytes:
    encoder, frames = Encoder(size, lossless), []
    seconds, written_ms, total = 0.0, 0, clips.HEADER_BYTES + len(END)
    budget = encoder.largest if media.is_still else encoder.usual_bytes
    for shot in media.shots(size):
        seconds += shot.seconds
        # Rounding the running time, not each frame's, keeps a long clip in step.
        while (ms := min(round(1000 * seconds) - written_ms, LONGEST_MS)) > 0:
            frames.append(encoder.frame(shot.picture(), ms, budget))
            total += len(frames[-1])
            if total > room:
                raise CliError(
                    f"the board has room for {max(room, 0) // 1000} kB, which is the first "
                    f"{written_ms / 1000:.1f} s of {media.path}. Shorten it, or delete some files"
                )
            written_ms += ms
    largest = max(map(len, frames), default=len(END)) - clips.FRAME_HEADER_BYTES
    header = struct.pack(clips.HEADER, clips.MAGIC, clips.VERSION, *size, largest)
    return header + b"".join(frames) + END


def _give_up_the_old_clip(files: Remote) -> None:
    print(
        f"The board has no room for both clips, so the old {CLIP} must be deleted first. "
        "If the copy is then stopped, the board has no clip.",
        flush=True,
    )
    if consent.can_ask() and not consent.agrees("Delete it?"):
        raise CliError(f"nothing was saved, and the board keeps its {CLIP}")
    files.remove(CLIP)


def save(board: Board, media: Media, lossless: bool) -> None:
    transport, files = board.transport, Remote(board.transport)
    room, old_bytes = files.room(), files.size(CLIP)
    clip = make_clip(media, board.size, lossless, room + old_bytes)
    if len(clip) > room:
        _give_up_the_old_clip(files)
    print(f"Copying {CLIP}, {len(clip) / 1000:.1f} kB.", flush=True)
    files.write(CLIP, clip)
    player = (folder("examples") / "play_clip.py").read_bytes()
    if not files.exists(_MAIN):
        files.write(_MAIN, player)
    elif files.read(_MAIN) != player:
        print(f"Your {_MAIN} is unchanged. To play the clip from it:")
        print("    from mbi_drivers.panels.clips import play_clip")
        print(f'    play_clip(display, "{CLIP}", loop=True)')
        return
    transport.serial.write(_LEAVE_RAW_REPL_AND_RESET)
    print(f"The board's {_MAIN} plays it in a loop, now and at each power-up.")
