"""The `mbi_bench` fixture: a bench that fails the test if any rule is broken on it."""

from __future__ import annotations

from collections.abc import Generator

import pytest

from .bench import Bench

_CHECKED = pytest.StashKey[tuple[Bench, tuple[str, ...]]]()


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "mbi_bench(ignore=(), **options): rules to allow, and arguments for Bench"
    )


@pytest.fixture
def mbi_bench(request: pytest.FixtureRequest) -> Bench:
    """A fresh Bench. The test fails if it ends with a violation on it."""
    marker = request.node.get_closest_marker("mbi_bench")
    options = dict(marker.kwargs) if marker else {}
    ignore = options.pop("ignore", ())
    bench = Bench(**options)
    request.node.stash[_CHECKED] = (bench, ignore)
    return bench


# Checking here, not in the fixture's teardown, makes a broken rule a failure and not an error.
@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    __tracebackhide__ = True
    yield
    if _CHECKED in item.stash:
        bench, ignore = item.stash[_CHECKED]
        del item.stash[_CHECKED]
        bench.assert_clean(ignore)
