"""Makes MBI5037's command table from the `commands=` that a user gives."""

from .._guards import whole

_UNKNOWN = ["thermal", "leakage", "sleep", "wake"]


def counts_from(commands: object, inferred: "dict[str, int]") -> "dict[str, int]":
    """The user's counts, and the inferred ones that those leave credible."""
    if not isinstance(commands, dict):
        raise TypeError('commands must be a dict such as {"sleep": n}')
    counts, names = {}, sorted(list(inferred) + _UNKNOWN)
    for name, count in commands.items():
        if name not in names:
            raise ValueError("no command is called %r. The names: %s" % (name, ", ".join(names)))
        counts[name] = whole("the count of " + name, count, 0, 16)
    merged = inferred.copy()
    merged.update(counts)
    is_like_siblings = len(set(merged.values())) == len(merged)
    if "latch" in counts and "write_config" in counts and "read_config" in counts:
        for name in ("latch", "write_config", "read_config"):
            is_like_siblings = is_like_siblings and counts[name] == inferred[name]
    counts["latch"] = merged["latch"]
    if len(set(counts.values())) < len(counts):
        raise ValueError("two commands have the same count: %r. Run find_commands()" % counts)
    return merged if is_like_siblings else counts
