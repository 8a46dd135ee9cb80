import pytest

from tests import clocks


@pytest.fixture(autouse=True)
def _patient_judge(monkeypatch):
    clocks.stop_for_the_judge(monkeypatch.setattr)
