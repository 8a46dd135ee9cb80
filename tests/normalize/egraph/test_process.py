"""egglog in the host's process: exit, panics, logging, temporary files, threads and imports."""

import gc
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.commands import xorunify
from tests.support import python, run
from xorunify import App, LimitError, Rule, Theory, Var, VerificationError, equal
from xorunify_normalize import egraph
from xorunify_normalize.egraph import dispatch, host, queries
from xorunify_normalize.egraph.engine import Engine

# `begun` is set once egglog has the rows of a query that will take it long.
SLOW_QUERY = """
import os, signal, sys, threading
from xorunify import App, LimitError, Theory
from xorunify_normalize import egraph
from xorunify_normalize.egraph.engine import Engine
term, begun, run = App("a"), threading.Event(), Engine.run
for _ in range(5000):
    term = App("f", term)
def announced(engine, schedule):
    if engine._nodes > 5000:
        begun.set()
    return run(engine, schedule)
Engine.run = announced
def tick():
    if begun.is_set():
        raise LimitError("time is up")
def ask(tick=lambda: None):
    try:
        while True:
            egraph.classes([term], Theory(), tick)
    except LimitError:
        pass
"""
ENDINGS = {
    "timeout": "ask(tick)",
    "timeout in a thread": "t = threading.Thread(target=ask, args=[tick]); t.start(); t.join()",
    "busy daemon": "threading.Thread(target=ask, daemon=True).start(); begun.wait()",
    "daemon that an exit handler awaits": """
import atexit
late = threading.Event()
def work():
    ask(tick)
    late.wait()
    egraph.classes([App("a")], Theory())
t = threading.Thread(target=work, daemon=True)
atexit.register(lambda: (late.set(), t.join()))
t.start(); begun.wait()""",
    "Ctrl-C": """
threading.Thread(target=lambda: begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ask()
except KeyboardInterrupt:
    pass""",
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_exit_keeps_its_status_after_egglog_is_left_in_the_middle(ending):
    done = run(sys.executable, "-c", f"{SLOW_QUERY}{ENDINGS[ending]}\nsys.exit(3)")
    assert (done.returncode, done.stderr) == (3, "")


def in_a_thread(function):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


@pytest.fixture(params=["(input Free {path})", '(panic "on purpose")'])
def failing_egglog(request, monkeypatch):
    """The first is a panic in Rust, since `input` takes no sets; the second an error of egglog."""
    command = request.param.format(path=f'"{os.devnull}"')
    monkeypatch.setattr(Engine, "run", lambda engine, _: engine._define(command))


@pytest.mark.filterwarnings("error")
@pytest.mark.usefixtures("failing_egglog")
def test_a_failure_in_egglog_is_our_error_and_no_verdict(monkeypatch):
    for call in (lambda function: function(), in_a_thread):
        with pytest.raises(VerificationError, match="egglog failed"):
            call(lambda: equal("f(a) + f(a)", "0"))
    assert xorunify("solve", "-e", "X + a =? b").returncode == 4
    gc.collect()  # An e-graph that had left its thread would complain now.
    monkeypatch.undo()
    assert equal("a + a", "0")
    assert in_a_thread(lambda: equal("a + a", "0"))


def test_a_quiet_guest_in_the_log_the_temporary_folder_and_the_modules(tmp_path):
    python(f"""
import logging, os, sys, tempfile
logging.basicConfig(level=logging.DEBUG)
folder = os.path.join({os.fsencode(tmp_path)!r}, b"\\xff" if sys.platform == "linux" else b"x")
os.mkdir(folder)
os.environb[b"TMPDIR"] = folder
assert os.fsencode(tempfile.gettempdir()) == folder
from xorunify import ZERO, App, equal, normalize
a = App("a")
assert equal(a ^ a, ZERO)
os.rmdir(folder)
assert equal(a ^ ZERO, a) and normalize(a ^ a) is ZERO
logging.root.setLevel(logging.WARNING)
import egglog
assert egglog.bindings.EGraph and egglog.EGraph().extract(egglog.i64(1) + 1).value == 2
assert not equal(a ^ a, a)
""")


@pytest.mark.parametrize("lacking", ["memfd_create", "/dev/fd"])
def test_scratch_files_on_other_systems(lacking, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    if lacking == "/dev/fd":
        monkeypatch.setattr(os.path, "isdir", lambda _: False)
        with pytest.raises(LimitError, match="needs a temporary file"):
            host.ScratchFile().holding("")
        monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    else:
        monkeypatch.delattr(os, lacking, raising=False)
    scratch = host.ScratchFile()
    for text in ("the longer one", "short"):
        with open(scratch.holding(text)) as file:
            assert file.read() == text
    del scratch
    assert not list(tmp_path.iterdir())


def test_only_a_few_engines_are_kept_and_none_serves_another_theory(monkeypatch):
    monkeypatch.setattr(queries, "MAX_ENGINES", 6)
    monkeypatch.setattr(dispatch, "_of_the_main_thread", engines := queries.Engines())
    term = App("f", App("a"))
    for i in [*range(8), 0, 7]:
        theory = Theory(rules=[Rule(App("f", Var("X")), App(f"c{i}"))])
        assert egraph.normal_forms([term], theory) == [App(f"c{i}")]
    assert len(engines._recent) == 6


def test_a_forked_process_has_rules_normal_forms_and_timeouts():
    python("""
import os, sys, warnings
from xorunify import App, LimitError, Theory, normalize, pair
from xorunify_normalize.egraph import remote
warnings.simplefilter("ignore", DeprecationWarning)
a = deep = App("a")
normalize(a)
if os.fork() == 0:
    for _ in range(3000):
        deep = App("f", deep)
    wait, remote.wait = remote.wait, lambda *_: []  # The reply never comes.
    try:
        normalize(deep, timeout=0.1)
    except LimitError:
        remote.wait = wait
        sys.exit(7 if normalize(App("fst", pair(a, a)), theory=Theory("projections")) is a else 1)
    sys.exit(2)
assert os.waitstatus_to_exitcode(os.wait()[1]) == 7
""")
