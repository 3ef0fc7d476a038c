"""Progress goes where someone watches it, and long work runs wherever it is started."""

import io
import signal
import sys
import time
from types import SimpleNamespace

import pytest

from skbreak.core import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def work(verbose):
    with progress.watched(verbose):
        progress.announce("compiling")
        progress.tick("searching")
        with progress.progress_bar(9, "bootstrap", verbose) as advance:
            advance(9)


@pytest.mark.parametrize(
    ("place", "verbose", "shown"),
    [
        ("terminal", "auto", True),
        ("notebook", "auto", True),
        ("log", "auto", False),
        ("log", True, True),
        ("terminal", False, False),
    ],
)
def test_slow_work_is_shown_where_it_is_watched_or_asked_for(place, verbose, shown, monkeypatch):
    stream = Terminal() if place == "terminal" else io.StringIO()
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    if place == "notebook":
        ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=object()))
        monkeypatch.setitem(sys.modules, "IPython", ipython)
    work(verbose)
    for word in ("compiling", "searching", "bootstrap"):
        assert (word in stream.getvalue()) == shown


def test_quick_work_shows_no_steps(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    work("auto")
    assert sys.stderr.getvalue().strip() == "skbreak: compiling"


@pytest.mark.parametrize("verbose", ["auto", True])
@pytest.mark.parametrize("closed", [False, True])
def test_work_needs_no_stderr(verbose, closed, monkeypatch, capsys):
    stream = io.StringIO()
    stream.close()
    monkeypatch.setattr(sys, "stderr", stream if closed else None)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    work(verbose)
    assert capsys.readouterr().out == ""  # which is where print goes in place of None


def test_long_work_runs_after_the_main_thread_has_ended(monkeypatch):
    monkeypatch.setattr("concurrent.futures.thread._shutdown", True)
    assert progress.interruptible(lambda halt: 5, 1e12) == 5

    def refuse(thread):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr("threading.Thread.start", refuse)
    assert progress.interruptible(lambda halt: 5, 1e12) == 5


def test_long_work_hands_on_its_error():
    with pytest.raises(ZeroDivisionError):
        progress.interruptible(lambda halt: 1 / 0, 1e12)


def test_long_work_is_halted_by_ctrl_c(monkeypatch):
    def press(stage):
        raise KeyboardInterrupt

    def job(halt):
        deadline = time.monotonic() + 30.0
        while not halt[0] and time.monotonic() < deadline:
            time.sleep(0.01)
        flags.append(halt[0])

    flags = []
    monkeypatch.setattr(progress, "tick", press)
    with pytest.raises(KeyboardInterrupt):
        progress.interruptible(job, 1e12)
    assert flags == [1]


def test_a_callers_handler_runs_once_after_the_block():
    order = []
    before = signal.signal(signal.SIGTERM, lambda number, frame: order.append("handler"))
    try:
        with progress.holding_signals():
            with progress.holding_signals():
                signal.raise_signal(signal.SIGTERM)
            order.append("block")
    finally:
        signal.signal(signal.SIGTERM, before)
    assert order == ["block", "handler"]
