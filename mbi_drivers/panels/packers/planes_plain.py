"""The plain-Python twin of native/planes_thumb.py. outputs/bit_planes.py explains it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import Picture, Words

_REDS = 6


def _half_entry(picture: "Picture", plan: "Words", pixel: int, half: int) -> int:
    if plan[0]:
        red, green, blue = picture[3 * pixel], picture[3 * pixel + 1], picture[3 * pixel + 2]
    else:
        word = picture[2 * pixel] | picture[2 * pixel + 1] << 8
        red, green, blue = word >> 11, word >> 5 & 63, word & 31
    at, greens, blues = _REDS + half, plan[4] // 4, plan[5] // 4
    return plan[at + 2 * red] | plan[at + greens + 2 * green] | plan[at + blues + 2 * blue]


def pack(order: "Words", planes: bytearray, picture: "Picture", plan: "Words") -> None:
    clocks, line_bytes = plan[1], plan[2]
    for line in range(plan[3]):
        start, offset = 2 * order[2 * line], order[2 * line + 1] - 1
        for clock in range(clocks):
            samples = 0
            for bit in range(line_bytes // clocks):
                for lane_set in range(0 if bit % 5 else 2):
                    number = order[start + 2 * clock + lane_set]
                    if number:
                        samples |= (
                            _half_entry(picture, plan, number + offset, bit // 5) << 3 * lane_set
                        )
                planes[line * line_bytes + bit * clocks + clock] = samples & 255
                samples >>= 6
