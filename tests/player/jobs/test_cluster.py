import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from distributed import Client

from analysis.errors import FileError
from player.jobs import cluster as cluster_module
from player.jobs.cluster import ClusterError, ClusterRunner
from testbed.command import CLIMAX, climax, environment, json_lines
from testbed.sounds import save, tone
from tests.support.cluster import Cluster, name_or_die_once, read, until
from tests.support.tasks import name_or_die

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the test cluster needs Linux")


@pytest.fixture(scope="module")
def observer(tmp_path_factory):
    """A second client of a cluster with two workers."""
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_worker()
        cluster.add_worker()
        with Client(cluster.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            yield client


@pytest.fixture
def address(observer):
    return observer.scheduler.address


@pytest.fixture
def runner(address):
    with ClusterRunner(address) as opened:
        yield opened


@pytest.fixture
def music(tmp_path):
    folder = tmp_path / "music"
    folder.mkdir()
    for index, name in enumerate(["1 노래.wav", os.fsdecode(b"2 caf\xe9.wav")]):
        save(folder / name, tone(200 + index, 2))
    (folder / "3.mp3").write_bytes(b"")
    return folder


def outcomes(runner, task, paths):
    return [outcome for _, outcome in runner.in_order((path, runner.submit(task, path)) for path in paths)]


def message(done):
    assert (done.returncode, done.stdout) == (1, "")
    (line,) = done.stderr.splitlines()
    return line


def test_analyses_equal_the_local_ones(address, music, song):
    remote = climax("analyze", song, music, "--json", "--cluster", address)
    local = climax("analyze", song, music, "--json", "--fresh")
    assert (remote.returncode, remote.stderr, remote.stdout) == (1, "", local.stdout)
    assert ["error" in line for line in json_lines(remote)] == [False, False, False, True]


def test_a_scan_stores_what_the_workers_found(address, music, store):
    done = climax("scan", music, "--json", "--cluster", address)
    assert ([line["path"] for line in json_lines(done)], done.stderr) == ([str(music / "3.mp3")], "")
    assert len(store.sounds_analysed("auto")) == 2


@pytest.mark.parametrize("joining", [[], ["--join", "all"]], ids=["each", "joined"])
def test_previews_equal_the_local_ones(address, music, tmp_path, joining):
    def cut(*where):
        flags = ["--out", "clips", "--format", "wav", "--seconds", "1", "--json", *joining, *where]
        done = climax("preview", music, *flags, cwd=tmp_path)
        clips = {path.name: path.read_bytes() for path in (tmp_path / "clips").iterdir()}
        shutil.rmtree(tmp_path / "clips")
        return done.stderr, ["error" in line for line in json_lines(done)], done.stdout, clips

    remote = cut("--cluster", address)
    assert remote[:2] == ("", [False, False, True])
    assert len(remote[3]) == 2  # two clips, or one and its cue sheet
    assert remote == cut()


def test_tasks_are_bounded_and_released(observer, runner):
    def held():
        return observer.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))

    tickets = ((n, runner.submit(name_or_die, Path(f"/{n}"))) for n in range(1_000_000))
    results = runner.in_order(tickets)
    assert [next(results) for _ in range(40)] == [(n, str(n)) for n in range(40)]
    assert next(tickets)[0] == 39 + runner.in_flight
    until(lambda: held() <= runner.in_flight <= 8, 10)
    runner.close()
    until(lambda: held() == 0, 10)


def test_a_changed_file_is_read_again(runner, tmp_path):
    file = tmp_path / "song"
    file.write_text("old")
    earlier = runner.submit(read, file)
    until(lambda: all(future.done() for future in runner._pending))  # the cluster now holds "old"
    file.write_text("new")
    assert (runner.submit(read, file).wait(), earlier.wait()) == ("new", "old")


def test_the_client_listens_on_no_port(address):
    def listening():
        return {each.laddr for each in psutil.Process().net_connections() if each.status == "LISTEN"}

    before = listening()
    with ClusterRunner(address) as runner:
        assert outcomes(runner, name_or_die, [Path("/a")]) == ["a"]
        assert listening() <= before


def test_a_worker_that_cannot_see_the_file_stops_the_run(runner):
    with pytest.raises(ClusterError, match="cannot read /proc/self/task"):
        outcomes(runner, name_or_die, [Path(f"/proc/self/task/{os.getpid()}")])  # exists for us alone


@pytest.mark.parametrize(
    ("change", "undo", "expected"),
    [
        (
            "import analysis.structure.auto as a; a.was = a.VERSION; a.VERSION = 0",
            "import analysis.structure.auto as a; a.VERSION = a.was",
            "another version of Climax Player or its model",
        ),
        (
            "import sys; sys.modules['player.jobs.cluster'] = None",
            "import sys; del sys.modules['player.jobs.cluster']",
            "lacks this version of Climax Player",
        ),
    ],
)
def test_unfit_workers_stop_the_run(observer, address, music, store, change, undo, expected):
    observer.run(exec, change, {})
    try:
        assert expected in message(climax("analyze", music, "--json", "--cluster", address))
    finally:
        observer.run(exec, undo, {})
    assert not store.sounds_analysed("auto")


def test_a_killed_worker_loses_nothing(runner, tmp_path):
    paths = [tmp_path / str(n) for n in range(12)]
    paths[3].touch()
    assert outcomes(runner, name_or_die_once, paths) == [path.name for path in paths]
    assert not paths[3].exists()


def test_a_file_that_kills_every_worker_fails_alone(runner):
    before, crash, *after = outcomes(
        runner, name_or_die, [Path("/", name) for name in ("a", "crash", *"bcd")]
    )
    assert [before, *after] == list("abcd")
    assert isinstance(crash, FileError)
    assert "crashed" in crash.cause


def test_an_absent_silent_or_empty_scheduler_gets_one_message(tmp_path, music):
    with socket.socket() as closed, socket.socket() as silent, Cluster(tmp_path) as empty:
        for each in (closed, silent):
            each.bind(("127.0.0.1", 0))
        silent.listen()
        cases = {f"127.0.0.1:{each.getsockname()[1]}": "no Dask scheduler" for each in (closed, silent)}
        cases[empty.address] = "has no workers"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "env": environment()}
        runs = [subprocess.Popen([*CLIMAX, "analyze", music, "--cluster", each], **pipes) for each in cases]
        for run, (address, expected) in zip(runs, cases.items(), strict=True):
            output, errors = run.communicate(timeout=60)
            line = message(subprocess.CompletedProcess([], run.returncode, output, errors))
            assert address in line
            assert expected in line


def test_losing_the_workers_or_the_scheduler_in_mid_run_gets_one_message(tmp_path, music, monkeypatch):
    with Cluster(tmp_path) as cluster, Client(cluster.address, set_as_default=False) as client:
        worker = cluster.add_worker("--no-nanny")
        client.wait_for_workers(1, timeout=60)
        worker.send_signal(signal.SIGSTOP)  # so that no task ends
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "env": environment()}
        run = subprocess.Popen([*CLIMAX, "analyze", music, "--cluster", cluster.address], **pipes)
        until(lambda: any(client.processing().values()))
        client.close()
        with ClusterRunner(cluster.address) as runner, pytest.raises(ClusterError, match="lost all its"):
            monkeypatch.setattr(cluster_module, "_PATIENCE_S", 1.0)
            worker.kill()
            outcomes(runner, name_or_die, [Path("/a")])
        cluster.scheduler.kill()
        output, errors = run.communicate(timeout=60)
    assert "stopped answering" in message(subprocess.CompletedProcess([], run.returncode, output, errors))


@pytest.mark.parametrize("text", ["", "127.0.0.1", "tcp://:1", "http://127.0.0.1:1", "127.0.0.1:99999"])
def test_a_malformed_address_is_a_wrong_call(text):
    done = climax("scan", "--cluster", text)
    assert done.returncode == 2
    assert "not a scheduler's address" in done.stderr


def test_a_missing_extra_says_what_to_install(address, music, tmp_path):
    (tmp_path / "distributed.py").write_text("raise ModuleNotFoundError('distributed')")
    assert "[cluster]" in message(climax("analyze", music, "--cluster", address, cwd=tmp_path))
