"""`small` and `regular`, which each load on first use. They answer as font-to-py's modules do."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import regular as regular
    from . import small as small
else:

    def __getattr__(name):
        if name not in ("small", "regular"):
            raise AttributeError("the fonts are small and regular, not " + name)
        return __import__(__name__ + "." + name, None, None, ("__name__",))
