import errno
import multiprocessing
import subprocess
import sys
import threading
from itertools import count, islice
from pathlib import Path

import pytest

from analysis.errors import Cancelled
from player.jobs import worker
from player.jobs.runner import ProcessRunner, run_apart
from testbed.command import environment
from tests.support.systems import not_on_windows
from tests.support.tasks import name_or_die


def outcomes(runner, names, folder=Path()):
    tickets = ((name, runner.submit(name_or_die, folder / name)) for name in names)
    return (getattr(outcome, "cause", outcome) for _, outcome in runner.in_order(tickets))


@pytest.mark.parametrize("start_method", ["forkserver", "spawn"])
@not_on_windows("Windows kills no process for its memory")
def test_a_crash_a_fault_or_a_kill_costs_one_file(start_method, monkeypatch, tmp_path):
    monkeypatch.setattr(worker, "_start_method", lambda: start_method)
    with ProcessRunner(2) as runner:
        assert list(outcomes(runner, ["a", "crash", "fault", "greedy", "unlucky", "b"], tmp_path)) == [
            "a",
            "it makes the decoder crash",
            "unexpected ZeroDivisionError: a bug",
            "the work on it was killed, probably for lack of memory",
            "unlucky",
            "b",
        ]


def test_a_forked_worker_does_the_same():
    script = (  # in a process of its own, since pytest's holds Qt and must not fork
        "from pathlib import Path; from player.jobs.runner import ProcessRunner\n"
        "from tests.support.tasks import name_or_die\n"
        "with ProcessRunner(2) as runner:\n"
        "    for ticket in [runner.submit(name_or_die, Path(name)) for name in ('a', 'crash', 'b')]:\n"
        "        print(ticket.wait())"
    )
    lines = subprocess.check_output([sys.executable, "-c", script], env=environment(), text=True).splitlines()
    assert lines == ["a", "crash: it makes the decoder crash", "b"]


def test_work_is_drawn_only_as_results_are_used():
    endless = count()
    with ProcessRunner(2) as runner:
        assert list(islice(outcomes(runner, map(str, endless)), 3)) == ["0", "1", "2"]
        assert next(endless) <= 3 + runner.in_flight


def test_progress_arrives_and_can_cancel_a_task_that_is_stuck():
    heard = []

    def give_up_when_stuck(fraction):
        heard.append(fraction)
        if heard.count(0.5) == 3:
            raise Cancelled

    before = set(multiprocessing.active_children())
    with pytest.raises(Cancelled):
        run_apart(name_or_die, Path("stuck"), give_up_when_stuck)
    assert set(multiprocessing.active_children()) <= before


def test_another_thread_can_abandon_the_work():
    with ProcessRunner() as runner, pytest.raises(Cancelled):
        threading.Timer(0.1, runner.abandon).start()
        runner.run(name_or_die, Path("stuck"))


@not_on_windows("Windows has no fork server")
def test_work_goes_on_after_the_temporary_folder_is_cleared(tmp_path_factory):
    script = (
        "import pathlib, sys, PySide6\n"
        "from player.jobs.runner import run_apart\n"
        "run_apart(str, pathlib.Path('a'))\n"
        "for socket in pathlib.Path(sys.argv[1]).glob('*/listener*'): socket.unlink(); socket.touch()\n"
        "print(run_apart(str, pathlib.Path('b')), socket.name[:8])"
    )
    folder = str(tmp_path_factory.mktemp("t"))
    done = subprocess.run(
        [sys.executable, "-c", script, folder], env=environment(TMPDIR=folder), capture_output=True, text=True
    )
    assert done.stdout == "b listener\n"


def test_with_no_room_for_a_process_the_file_says_so(monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.EAGAIN, "Resource temporarily unavailable")

    monkeypatch.setattr(worker, "_start", refuse)
    with ProcessRunner(2) as runner:
        assert list(outcomes(runner, ["a"])) == [
            "no process can be started for it: Resource temporarily unavailable"
        ]
