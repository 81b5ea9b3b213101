"""The plain-Python twin of native/planes_viper.py: planes_plain.py, for any `Layout`.

`strides` has the bytes to a plane's first sample; those of a sample, a plane and a line; and the
number of planes. Only the first byte of each sample is written.
"""

from .planes_plain import _half_entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import Picture, Words


def pack(
    order: "Words", planes: bytearray, picture: "Picture", plan: "Words", strides: "Words"
) -> None:
    first, sample_bytes, plane_bytes, line_bytes, bits = strides
    for line in range(plan[3]):
        start, offset = 2 * order[2 * line], order[2 * line + 1] - 1
        for clock in range(plan[1]):
            at, samples = first + line * line_bytes + clock * sample_bytes, 0
            for bit in range(bits):
                for lane_set in range(0 if bit % 5 else 2):
                    number = order[start + 2 * clock + lane_set]
                    if number:
                        entry = _half_entry(picture, plan, number + offset, bit // 5)
                        samples |= entry << 3 * lane_set
                planes[at + bit * plane_bytes] = samples & 255
                samples >>= 6
