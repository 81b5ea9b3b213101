"""Stands in for the characters that the 8 x 8 font lacks."""

_ACCENTED = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüýÿ°µ"
_PLAIN = "AAAAAACEEEEIIIINOOOOOOUUUUYaaaaaaceeeeiiiinoooooouuuuyyou"
_BOX = "\x7f"


def to_ascii(text: str) -> str:
    """One character for each: framebuf would draw a box for every byte of its UTF-8."""
    # find() gives -1 for a character that is not there, which is the box.
    return "".join(
        [each if each < _BOX else (_PLAIN + _BOX)[_ACCENTED.find(each)] for each in text]
    )
