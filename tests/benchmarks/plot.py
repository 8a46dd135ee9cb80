"""The comparison as a picture."""

from matplotlib.figure import Figure

from tests.benchmarks.measuring import LIMIT

_SERIES = {
    "guided": ("#0072b2", "o"),
    "guided-verified": ("#56b4e9", "s"),
    "optimized": ("#009e73", "^"),
    "maude-filtered": ("#d55e00", "D"),
}


def plot(names, results, path):
    figure = Figure(figsize=(8, 1.4 + 0.24 * len(names)), layout="constrained")
    axes = figure.subplots()
    for solver, (colour, marker) in _SERIES.items():
        if solver in results:
            seconds = [measurement.seconds for measurement in results[solver]]
            axes.scatter(seconds, range(len(names)), 28, colour, marker=marker, label=solver)
    axes.axvline(LIMIT, color="grey", linestyle="--", linewidth=1, label="time limit")
    axes.set(xscale="log", xlabel="seconds, to a minimal complete set")
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(alpha=0.25)
    axes.set_axisbelow(True)
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, dpi=100)
