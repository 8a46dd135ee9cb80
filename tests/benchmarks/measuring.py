"""Measures a warm call or a whole command, each in a process of its own, and prints tables."""

import gc
import multiprocessing
import resource
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from typing import NamedTuple

LIMIT = 20.0
_ADDRESS_SPACE = 12 * 2**30
XORUNIFY = [sys.executable, "-m", "xorunify"]
# The peak that Linux reports for a child is at least its parent's, so a small one starts it.
_METER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
seconds, status = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
print("", status, seconds, usage.ru_maxrss / 1024, file=sys.stderr)
"""


class Measurement(NamedTuple):
    seconds: float
    megabytes: float | None = None
    result: int | None = None  # None after a time-out, which counts as the limit.


def median_time(call):
    """Of as many calls as fit in half a second, and of five at least unless they are slow."""
    times, total = [], 0.0
    gc.collect()
    while total < 0.5 or (len(times) < 5 and total < 2):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        total += times[-1]
    return statistics.median(times), result


def compare_sizes(small, large, seconds=2):
    """The times of two calls. They take equally long turns, so that a busy moment hits both."""
    repeats = max(1, round(_mean_time(large, 1) / _mean_time(small, 3)))
    turns = []
    while len(turns) < 5 or sum(time for _, time in turns) < seconds:
        turns.append((_mean_time(small, repeats), _mean_time(large, 1)))
    return [statistics.mean(times) for times in zip(*turns, strict=True)]


def _mean_time(call, repeats):
    gc.collect()  # The collector stays on, but no turn pays for the garbage of another.
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats


def measure(prepare, *args, limit=LIMIT):
    """`prepare(*args)` does all that is not to be timed, and returns the call."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(sender, prepare, args))
    process.start()
    sender.close()
    try:
        receiver.recv()
        return receiver.recv() if receiver.poll(limit) else Measurement(limit)
    finally:
        process.kill()
        process.join()


def _child(sender, prepare, args):
    if sys.platform == "linux":
        with suppress(ValueError):  # A lower limit is in force.
            resource.setrlimit(resource.RLIMIT_AS, (_ADDRESS_SPACE, _ADDRESS_SPACE))
    call = prepare(*args)
    sender.send("ready")
    seconds, result = median_time(call)
    sender.send(Measurement(seconds, _peak_megabytes(), result))


def _peak_megabytes():
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, getrusage would include the peak of the parent.
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def measure_command(*words, status=0):
    meter = [sys.executable, "-S", "-c", _METER, *words]
    done = subprocess.run(meter, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    exited, seconds, megabytes = done.stderr.split()[-3:]
    assert int(exited) == status, done.stderr
    return Measurement(float(seconds), float(megabytes))


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def cell(measurement):
    if measurement.result is None:
        return f"over {measurement.seconds:g} s"
    seconds, megabytes, size = measurement
    return f"{duration(seconds)}, {megabytes:.0f} MB, {size:,}"


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))
