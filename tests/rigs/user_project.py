"""A user's project: board files, and tests of them."""

import re
from textwrap import dedent

from .package import ROOT

FILE_NAME = re.compile(r"# ([\w/]+\.py)\n")


def sample_files():
    """The blocks of docs/simulator.md that begin with their file's name."""
    page = (ROOT / "docs/simulator.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    return {name[1]: block for block in blocks if (name := FILE_NAME.match(block))}


def write(folder, files):
    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(dedent(source), encoding="utf-8")
