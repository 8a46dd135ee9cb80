"""Clocks on which a time limit runs out, or does not, whatever the speed of the machine.

As a program, this is `xorunify-conform` on such clocks. `support.environment` puts it on the path.
"""

import math
import os
from itertools import count
from pathlib import Path
from types import SimpleNamespace

from xorunify_normalize import limits
from xorunify_props.conform import child, shrinking
from xorunify_props.conform.child import Child
from xorunify_props.conform.main import main


def set_budget_clock(patch, clock):
    """Replaces the clock of all budgets. `patch` is `setattr` or `monkeypatch.setattr`."""
    patch(limits, "time", SimpleNamespace(monotonic=clock))


def count_steps(patch, per_second):
    """Makes a `timeout` allow a fixed number of steps."""
    set_budget_clock(patch, count(0, 1 / per_second).__next__)


def stop_for_the_judge(patch):
    """Lets judging and shrinking take as long as they need."""
    set_budget_clock(patch, lambda: 0)
    patch(shrinking, "_MOST_SECONDS", math.inf)


def time_a_child_once_stuck(patch):
    """Starts a child's clock only when the child has made the file `stuck-PID`."""
    real, since = Child._now, {}

    def now(self):
        if not os.path.exists(f"stuck-{self._process.pid}"):
            return 0
        return real(self) - since.setdefault(self, real(self))

    patch(Child, "_now", now)


def time_a_child_by_its_work(patch):
    """Counts only a child's CPU time, and allows any time for starting."""

    def now(self):
        if self._process.returncode is not None:
            return 0
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()
        user, system = map(int, fields[11:13])
        return (user + system) / os.sysconf("SC_CLK_TCK")

    patch(Child, "_now", now)
    patch(child, "_STARTUP_SECONDS", math.inf)


if __name__ == "__main__":
    stop_for_the_judge(setattr)
    (time_a_child_by_its_work if "CLOCK_BY_WORK" in os.environ else time_a_child_once_stuck)(
        setattr
    )
    main()
