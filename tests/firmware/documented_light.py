"""What docs/panels.md and docs/hub75.md say that a picture looks like. It imports no driver code.

A picture is rows of (red, green, blue), each from 0 to 1.
"""

import random

RGB888, RGB565 = (255, 255, 255), (31, 63, 31)  # the highest level of each colour


def noise(width, height, tops, seed=1):
    """A picture that the format holds exactly. Its first pixel is white."""
    rng = random.Random(seed)
    picture = [
        [tuple(rng.randint(0, top) / top for top in tops) for _ in range(width)]
        for _ in range(height)
    ]
    picture[0][0] = (1, 1, 1)
    return picture


def plain(width, height, colour):
    return [[colour] * width for _ in range(height)]


def encoded(picture, tops):
    pixels = [
        [round(part * top) for part, top in zip(pixel, tops)] for row in picture for pixel in row
    ]
    if tops == RGB888:
        return b"".join(map(bytes, pixels))
    return b"".join((r << 11 | g << 5 | b).to_bytes(2, "little") for r, g, b in pixels)


def on_the_lanes(picture, gamma=2.2, brightness=1, white_balance=(1, 1, 1), colours="RGB", **_):
    """Each pixel's light on its first, second and third lane."""
    parts = ["RGB".index(colour) for colour in colours]
    return [
        [
            tuple(pixel[at] ** gamma * brightness * white_balance[at] for at in parts)
            for pixel in row
        ]
        for row in picture
    ]


def along_the_cable(
    picture, rotation=0, mirror=False, tiles=(1, 1), start="top-left", serpentine=False, **_
):
    """The tiles taken down and stood upright in one row, with the nearest at the right."""
    if mirror:
        picture = [row[::-1] for row in picture]
    for _ in range(rotation // 90):
        picture = _turned_clockwise(picture)
    across, down = tiles
    width, height, nearest_first = len(picture[0]) // across, len(picture) // down, []
    while picture:
        if "top" in start:
            strip, picture = picture[:height], picture[height:]
        else:
            strip, picture = picture[-height:], picture[:-height]
        if serpentine and len(nearest_first) // across % 2:  # the other way, and each upside down
            strip = _turned_clockwise(_turned_clockwise(strip))
        for left in sorted(range(0, across * width, width), reverse="right" in start):
            nearest_first.append([line[left : left + width] for line in strip])
    return [[pixel for tile in nearest_first[::-1] for pixel in tile[y]] for y in range(height)]


def _turned_clockwise(picture):
    return [list(column) for column in zip(*picture[::-1])]
