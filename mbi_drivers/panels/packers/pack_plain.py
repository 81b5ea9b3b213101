"""The plain-Python twins of native/pack_thumb.py and pack_viper.py. pack.py explains them."""

from ..._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import Order, Picture, Words

# pack.py's plan.
_OFFSET = const(0)
_IS_RGB = const(1)
_GROUP_BYTES = const(2)
_EVEN_FIELDS = const(3)
_LATCHES = const(6)
_REDS = const(7)

_HEADER_BYTES = const(4)


def pack(order: "Order", data: bytearray, picture: "Picture", plan: "Words") -> None:
    """Make 16 bytes of `data` from each two pixels in the order."""
    at = taken = 0
    for _ in range(plan[_LATCHES]):
        at += _HEADER_BYTES
        for _ in range(plan[_GROUP_BYTES] // 16):
            for half in range(2):
                low = _look_up(picture, plan, order[taken], half)
                high = _look_up(picture, plan, order[taken + 1], half)
                moved = (low >> 3 ^ high) & plan[_EVEN_FIELDS]
                _put(data, at + 4 * half, low ^ moved << 3)
                _put(data, at + 4 * half + 8, high ^ moved)
            at += 16
            taken += 2


def widen(data: bytearray, group_bytes: int, latches: int) -> None:
    """Turn each 16 bytes of sets 0 and 1, and the next of sets 2 and 3, into 16-bit samples."""
    slot = 0
    for _ in range(latches):
        slot += _HEADER_BYTES
        for _ in range(group_bytes // 32):
            for sample in range(8):
                at = slot + 2 * sample
                low, high = data[at] | data[at + 1] << 8, data[at + 16] | data[at + 17] << 8
                moved = (low >> 6 ^ high) & 0x3F
                low, high = low ^ moved << 6, high ^ moved
                data[at], data[at + 1] = low >> 8, low & 255
                data[at + 16], data[at + 17] = high >> 8, high & 255
            slot += 32


def _look_up(picture: "Picture", plan: "Words", number: int, half: int) -> int:
    if not number:
        return 0
    pixel, reds = number + plan[_OFFSET], _REDS + half
    if plan[_IS_RGB]:
        red = picture[3 * pixel]
        green, blue = 256 + picture[3 * pixel + 1], 512 + picture[3 * pixel + 2]
    else:
        pixel = picture[2 * pixel] | picture[2 * pixel + 1] << 8
        red, green, blue = pixel >> 11, 32 + (pixel >> 5 & 63), 96 + (pixel & 31)
    return plan[reds + 2 * red] | plan[reds + 2 * green] | plan[reds + 2 * blue]


def _put(data: bytearray, at: int, word: int) -> None:
    data[at], data[at + 1] = word & 255, word >> 8 & 255
    data[at + 2], data[at + 3] = word >> 16 & 255, word >> 24
