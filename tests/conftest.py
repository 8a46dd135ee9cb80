import gc

import pytest

pytest.register_assert_rewrite("tests.support")


@pytest.fixture
def uncached_rules(monkeypatch):
    """For a test that sabotages rewriting. A theory would keep the wrong rules for later tests."""
    monkeypatch.setattr("xorunify_normalize.modulo.presentation._prepared", lambda _: ({}, {}))
    monkeypatch.setattr("xorunify.rewriting.symbols._tables", lambda _: {})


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
