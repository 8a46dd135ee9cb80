import gc

import pytest

pytest.register_assert_rewrite("tests.support")


def pytest_collection_modifyitems(items):
    for item in items:
        if getattr(item.obj, "is_hypothesis_test", False):
            item.add_marker("scaled")
    # The slowest test starts first, so that no worker is left to run it alone at the end.
    items.sort(key=lambda item: "test_installation" not in item.nodeid)


def pytest_collection_finish():
    """The collector would spend a tenth of the run on objects that live until its end."""
    gc.freeze()
    gc.set_threshold(20_000)
