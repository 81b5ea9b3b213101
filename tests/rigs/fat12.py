"""Builds the FAT12 volume that CircuitPython keeps its files on."""

import struct

SECTOR, SECTORS_PER_CLUSTER, VOLUME_SECTORS = 512, 4, 2048
CLUSTER = SECTOR * SECTORS_PER_CLUSTER
FAT_SECTORS, ROOT_ENTRIES, ENTRY = 2, 512, 32
ROOT_OFFSET = (1 + FAT_SECTORS) * SECTOR
DATA_OFFSET = ROOT_OFFSET + ROOT_ENTRIES * ENTRY
MEDIA, END_OF_CHAIN = 0xF8, 0xFFF
LONG_NAME, DIRECTORY, ARCHIVE = 0x0F, 0x10, 0x20


def fat12_image(files):
    """A 1 MiB volume holding `files`, a map from paths to bytes."""
    tree = {}
    for path, content in files.items():
        *folders, name = path.split("/")
        folder = tree
        for part in folders:
            folder = folder.setdefault(part, {})
        folder[name] = content

    data, fat = bytearray(), [0xF00 | MEDIA, END_OF_CHAIN]

    def store(content):
        first, count = len(fat), -(-len(content) // CLUSTER)
        if not count:
            return 0
        fat.extend([*range(first + 1, first + count), END_OF_CHAIN])
        data.extend(content.ljust(count * CLUSTER, b"\0"))
        return first

    def listing(folder):
        # No "." or ".." entries: CircuitPython resolves those in the path instead.
        entries = b""
        for serial, (name, item) in enumerate(folder.items()):
            if isinstance(item, dict):
                entries += _entries(name, serial, DIRECTORY, store(listing(item)), 0)
            else:
                entries += _entries(name, serial, ARCHIVE, store(item), len(item))
        return entries + bytes(ENTRY)

    root = listing(tree)
    if DATA_OFFSET + len(data) > VOLUME_SECTORS * SECTOR or len(root) > ROOT_ENTRIES * ENTRY:
        raise ValueError("the files do not fit on the CIRCUITPY drive")
    table = sum(link << 12 * index for index, link in enumerate(fat))
    image = _boot_sector() + table.to_bytes(FAT_SECTORS * SECTOR, "little") + root
    return (image.ljust(DATA_OFFSET, b"\0") + data).ljust(VOLUME_SECTORS * SECTOR, b"\0")


def _boot_sector():
    geometry = (SECTOR, SECTORS_PER_CLUSTER, 1, 1, ROOT_ENTRIES, VOLUME_SECTORS, MEDIA, FAT_SECTORS)
    head = b"\xeb\xfe\x90MSDOS5.0" + struct.pack("<HBHBHHBH", *geometry)
    return (head.ljust(43, b"\0") + b"CIRCUITPY  FAT12   ").ljust(510, b"\0") + b"\x55\xaa"


def _entries(name, serial, attributes, cluster, size):
    """The long-name entries for `name`, then a short entry under a made-up name."""
    short_name = b"F%07d   " % serial
    checksum = 0
    for byte in short_name:
        checksum = ((checksum >> 1 | checksum << 7) + byte) & 0xFF
    text = name.encode("utf-16-le")
    count = -(-len(text) // 26)
    text = (text + b"\0\0").ljust(26 * count, b"\xff")
    entries = b""
    for order in range(count, 0, -1):
        part = text[26 * (order - 1) : 26 * order]
        marker = order | (0x40 if order == count else 0)
        fields = (marker, part[:10], LONG_NAME, checksum, part[10:22], part[22:])
        entries += struct.pack("<B10sBxB12s2x4s", *fields)
    return entries + struct.pack("<11sB14xHI", short_name, attributes, cluster, size)
