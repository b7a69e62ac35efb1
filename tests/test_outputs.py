"""The command line destroys nothing, leaves nothing running, and ends with one line."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pandas as pd
import psutil
import pytest

from seasonlens.cli import main
from seasonlens.models import InputError, adjust, adjust_all, open_set, save_analysis
from seasonlens.models.batch.task import Task
from seasonlens.models.reading import to_csv
from seasonlens.models.system.disk import write_files
from support import base

TABLE = pd.DataFrame({name: base(seed)[:48] for seed, name in enumerate("abc")})
QUICK = ["--lambda", "0", "--calendar", "none", "--outliers", "none"]
COMMAND = [sys.executable, "-m", "seasonlens.cli"]
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals, devices and fork")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text(to_csv(TABLE))
    return tmp_path


def on_disk():
    return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--save a.csv", "--save a.csv would overwrite the input"),
        ("--save link.csv", "would overwrite the input"),
        ("--save twin.csv", "would overwrite the input"),
        ("--save nowhere/a.json", "there is no folder nowhere"),
        ("--save .", "it is a folder"),
        ("--all --tidy ./a.csv", "--tidy a.csv would overwrite the input"),
        ("--all --workbook nowhere/a.xlsx", "there is no folder nowhere"),
        ("--all --save x --tidy x", "would overwrite the file of --save"),
        ("--all --apply set.json --workbook set.json", "would overwrite the file of --apply"),
        ("--all --output out --tidy out/summary.csv", "would displace"),
        ("--all --output out --save out/2-b.csv", "would displace"),
        ("--all --output a.csv", "The folder a.csv cannot be used"),
    ],
)
def test_an_output_is_refused_before_any_work(flags, words, capsys, monkeypatch):
    Path("link.csv").symlink_to("a.csv")
    Path("twin.csv").hardlink_to("a.csv")
    Path("set.json").write_text(adjust_all(TABLE[["a"]], 0).saved.dumps())
    before = on_disk()
    for work in ("adjust", "adjust_all"):
        monkeypatch.setattr(f"seasonlens.models.{work}", lambda *_, **__: pytest.fail("the work began"))
    assert main(["adjust", "a.csv", *flags.split()]) == 2
    assert words in capsys.readouterr().err
    assert on_disk() == before


def test_results_do_not_replace_an_input_in_their_folder(capsys):
    for name in ("summary.csv", "1-a.csv"):
        Path("a.csv").replace(name)
        assert main(["adjust", name, "--all", "--output", "."]) == 2
        assert f"would displace {name}, the input" in capsys.readouterr().err
        Path(name).replace("a.csv")


def test_a_set_is_updated_in_place_and_may_lie_in_the_new_folder():
    assert main(["adjust", "a.csv", "--all", *QUICK, "--last", "2013-06", "--output", "o/p", "--save", "o/p/s"]) == 0
    assert main(["adjust", "a.csv", "--all", "--apply", "o/p/s", "--save", "o/p/s"]) == 0
    assert len(open_set("o/p/s").tables["a"]) == 48


@posix
def test_a_full_disk_changes_no_file():
    import resource

    flags = ["adjust", "a.csv", "--all", "--output", "out", "--save", "set.json", "--tidy", "all.csv"]
    assert main([*flags, *QUICK, "--last", "2013-06"]) == 0
    before = on_disk()
    # Each series' own file fits, and the tidy one does not.
    room = len(before["all.csv"]) * 9 // 10
    assert room > 1.2 * len(before["out/1-a.csv"])
    done = subprocess.run(
        [*COMMAND, *flags, "--apply", "set.json"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1] == "seasonlens: all.csv cannot be written: File too large."
    assert on_disk() == before


@posix
def test_a_replaced_file_keeps_its_link_and_its_permissions():
    Path("private.json").touch(0o600)
    Path("link.json").symlink_to("private.json")
    save_analysis(adjust(TABLE["a"], 0), "link.json")
    assert Path("link.json").is_symlink() and Path("private.json").stat().st_mode & 0o777 == 0o600
    assert "seasonlens-analysis" in Path("private.json").read_text()
    with pytest.raises(InputError, match="No space left"):
        write_files([(Path("/dev/full"), "x")])
    assert Path("/dev/full").is_char_device()


def test_results_of_an_earlier_run_are_moved_aside(capsys):
    assert main(["adjust", "a.csv", "--all", *QUICK, "--output", "out"]) == 0
    Path("out/2024-notes.csv").write_text("mine")
    Path("a.csv").write_text(to_csv(TABLE[["a", "c"]]))
    assert main(["adjust", "a.csv", "--all", *QUICK, "--output", "out"]) == 0
    assert {path.name for path in Path("out").glob("*.csv")} == {"1-a.csv", "2-c.csv", "2024-notes.csv", "summary.csv"}
    assert {path.name for path in Path("out/earlier").iterdir()} == {"2-b.csv", "3-c.csv"}
    assert "Moved 2 files of an earlier run" in capsys.readouterr().err


def dying_at(monkeypatch, name, times):
    described = Task._described

    def dies(task, adjustment):
        if task.name == name and (deaths := len(list(Path().glob("death*")))) < times:
            Path(f"death{deaths}").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return described(task, adjustment)

    monkeypatch.setattr(Task, "_described", dies)
    monkeypatch.setattr("concurrent.futures.process.mp.get_context", lambda: get_context("fork"))


@posix
@pytest.mark.parametrize(("deaths", "status", "done"), [(1, 0, "abc"), (9, 1, "bc")])
def test_a_killed_worker_loses_no_other_series(monkeypatch, deaths, status, done):
    dying_at(monkeypatch, "a", deaths)
    assert main(["adjust", "a.csv", "--all", *QUICK, "--workers", "2"]) == status
    summary = pd.read_csv("a-adjusted/summary.csv", index_col="series")
    assert "".join(summary.query("status == 'ok'").index) == done
    assert all("died" in reason for reason in summary["error"].dropna())


@posix
def test_a_pool_of_the_callers_that_breaks_loses_nothing(monkeypatch):
    dying_at(monkeypatch, "a", 1)
    with ProcessPoolExecutor(2) as pool:
        assert list(adjust_all(TABLE, 0, executor=pool).tables) == list("abc")


def until(condition):
    deadline = time.monotonic() + 60
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return outcome


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@posix
@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 143), (signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_no_worker_outlives_the_command(number, status):
    Path("a.csv").write_text(to_csv(pd.DataFrame({f"s{k}": base(k) for k in range(400)})))
    with psutil.Popen([*COMMAND, "adjust", "a.csv", "--all", "--workers", "2"], stderr=subprocess.PIPE) as parent:
        workers = until(lambda: len(children := parent.children(recursive=True)) >= 2 and children)
        parent.send_signal(number)
        said = parent.communicate()[1]
    assert parent.returncode == status and b"Traceback" not in said
    until(lambda: all(map(is_gone, workers)))
    assert not list(Path("a-adjusted").iterdir())


@posix
def test_ctrl_c_during_the_imports_is_one_line():
    with psutil.Popen([*COMMAND, "adjust", "a.csv"], stderr=subprocess.PIPE, text=True) as command:
        until(lambda: "numpy" in Path(f"/proc/{command.pid}/maps").read_text())
        command.send_signal(signal.SIGINT)
        assert (command.communicate()[1], command.returncode) == ("seasonlens: Stopped.\n", 130)


@posix
@pytest.mark.parametrize("words", [["read", "a.csv"], ["--help"]])
def test_output_to_a_full_device_is_one_line(words):
    with open("/dev/full", "w") as full:
        environment = os.environ | {"PYTHONUNBUFFERED": ""}
        done = subprocess.run([*COMMAND, *words], stdout=full, stderr=subprocess.PIPE, text=True, env=environment)
    assert (done.stderr, done.returncode) == ("seasonlens: The output cannot be written: No space left on device.\n", 2)


AS_ON_WINDOWS = """
import multiprocessing

def threads():
    import scipy.linalg, threadpoolctl
    return {library["num_threads"] for library in threadpoolctl.threadpool_info()}

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    import seasonlens as sl
    from seasonlens.cli import main
    from seasonlens.models.batch.workers import Workers

    with Workers(1) as pool:
        print(pool.submit(threads).result())
    y = sl.read_table("a.csv")["a"].rename("Łódź")
    result, ahead = sl.adjust(y), sl.forecast(y, 3)
    for shown in (result, result.summary(), sl.diagnose(result).summary(), sl.profile(y).summary(), ahead.summary):
        print(shown)
    main(["forecast", "a.csv"])
"""


def test_in_cp1252_and_with_spawned_workers():
    Path("script.py").write_text(AS_ON_WINDOWS, encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, encoding="cp1252", env=environment)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("{1}\n")
    for text in (done.stdout.replace("\\u0141ódz", ""), done.stderr):
        assert "lambda = " in text and "\\u" not in text


IN_NUMBA = """
import signal, sys, threading
from numba.core import serialize
from seasonlens.cli import main

# numba calls this as it hands a kernel's named tuple to Python, and cannot bear an error from it.
class Interrupting(dict):
    def __getitem__(self, key):
        found = super().__getitem__(key)
        if hasattr(found, "_fields") and threading.current_thread() is threading.main_thread():
            signal.raise_signal(signal.SIGINT)
        return found

serialize._unpickled_memo = Interrupting()
sys.exit(main(["adjust", "a.csv"]))
"""


@posix
def test_ctrl_c_as_a_kernel_returns_is_one_line():
    done = subprocess.run([sys.executable, "-c", IN_NUMBA], capture_output=True, text=True)
    assert (done.stderr, done.returncode) == ("seasonlens: Stopped.\n", 130)
