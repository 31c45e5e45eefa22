from itertools import count, islice
from pathlib import Path

from player.jobs.runner import ProcessRunner
from tests.support.tasks import name_or_die


def outcomes(runner, names):
    tickets = ((name, runner.submit(name_or_die, Path(name))) for name in names)
    return (getattr(outcome, "cause", outcome) for _, outcome in runner.in_order(tickets))


def test_a_crash_or_a_fault_costs_one_file():
    with ProcessRunner(2) as runner:
        runner.in_flight = 3
        assert list(outcomes(runner, ["a", "crash", "b", "fault", "c"])) == [
            "a",
            "the process working on it crashed or was killed",
            "b",
            "unexpected ZeroDivisionError: a bug",
            "c",
        ]


def test_work_is_drawn_only_as_results_are_used():
    endless = count()
    with ProcessRunner(1) as runner:
        assert list(islice(outcomes(runner, map(str, endless)), 3)) == ["0", "1", "2"]
        assert next(endless) <= 3 + runner.in_flight
