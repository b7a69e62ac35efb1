"""Forty users on this machine's loopback, against gunicorn and a laptop's server; and a worker's memory.

Users are threads that send what the page sends, and retry as it does; the time to draw is not included.
Every loop is bounded, so the run stops by itself.
"""

import http.client
import json
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from harness import release_folder, report, resident_megabytes, simulated

from callbacks import Server, as_sent, frames_request, search_request  # isort: skip
from driver import serving
from seasonlens.models.reading import to_csv

USERS, ARRIVAL_SECONDS, UPLOADS = 40, 60, 500
RETRY_PAUSES = (0.2, 0.5, 1, 2, 4, 8, 15)  # seconds, for about as long as a worker takes to start
DRAG_FROM, DRAG_TO = -0.5, 1.0  # thirty steps
DRAG_STEPS = 30


def gunicorn(workers, **environment):
    options = [
        "--bind",
        "127.0.0.1:{port}",
        "--preload",
        "--threads",
        "8",
        "--no-control-socket",
        "--log-level",
        "error",
    ]
    command = [sys.executable, "-m", "gunicorn", "seasonlens.app:warmed_server()", "--workers", workers, *options]
    return serving(command, env=os.environ | {"MALLOC_ARENA_MAX": "2"} | environment)


class User:
    def __init__(self, server, seed):
        self.server, self.file, self.retries = server, to_csv(simulated(seed)[0].to_frame()), 0

    def patiently(self, call, *arguments):
        for pause in RETRY_PAUSES:
            try:
                return call(*arguments)
            except (OSError, http.client.HTTPException):
                self.retries += 1
                time.sleep(pause)
        raise RuntimeError("the server cannot be reached")

    def upload(self, text):
        reply = self.server.upload(text)
        self.record = reply["record"]
        return reply

    def ask(self, store, request, expected):
        reply = self.patiently(self.server.call, store, request)
        return reply[expected], time.perf_counter()

    def visit(self, drag=True):
        """Open the page and upload: (seconds to the adjusted series, to all four charts, the last fan)."""
        self.show(self.patiently(self.upload, OPENING), time.perf_counter())
        start = time.perf_counter()
        analysis, times = self.show(self.patiently(self.upload, self.file), start)
        return *times, self.drag(analysis) if drag else None

    def show(self, reply, start):
        analysis = reply["analysis"]["data"]
        (_, lead), (_, fan), *_ = self.ask_all(self.on_opening(analysis, reply["lam"]["data"]))
        return analysis, (lead - start, max(lead, fan) - start)

    def ask_all(self, requests):
        with ThreadPoolExecutor(len(requests)) as pool:
            return list(pool.map(lambda request: self.ask(*request), requests))

    def at_rest(self, analysis, lam):
        return [
            ("lead-request", frames_request(analysis) | {"lam": lam}, "lead"),
            ("search-request", search_request(analysis, lam), "fan-chart"),
            ("verdict-request", {"analysis": analysis, "lam": lam}, "explore-notes"),
        ]

    def on_opening(self, analysis, lam):
        return [*self.at_rest(analysis, lam), ("frames-request", frames_request(analysis), "frames")]

    def drag(self, analysis):
        for lam in np.arange(DRAG_FROM, DRAG_TO + 0.01, 0.25):
            status, _ = self.patiently(self.server.post, json.dumps(search_request(analysis, lam)).encode(), "_search")
            if status != 200:
                raise RuntimeError(f"the search answered {status}")
            time.sleep(0.2)
        moved = {"record": self.record, "page": "explore", "event": {"do": "MoveLambda", "lam": DRAG_TO}}
        self.patiently(self.server.post, json.dumps(moved | {"files": [as_sent(self.file)]}).encode(), "_workspace")
        return self.ask_all(self.at_rest(analysis, DRAG_TO))[1][0]


class UserOfTheRelease(User):
    """Its page asked for a fit at every step of the slider, and for a search every 0.28 s of a drag."""

    def upload(self, text):
        return self.server.call("incoming", {"token": "t", "name": "data.csv", "contents": as_sent(text)})

    def on_opening(self, analysis, lam):
        grid = {"analysis": analysis, "view": [], "pinned": {"lam": None}}
        return [("grid-request", grid, "frames"), ("search-request", search_request(analysis, lam), "fan-chart")]

    def drag(self, analysis):
        for lam in np.round(np.arange(DRAG_FROM, DRAG_TO + 0.01, 0.1), 2).tolist():
            sent = time.perf_counter()
            fan, done = self.ask("search-request", search_request(analysis, lam), "fan-chart")
            time.sleep(max(sent + 0.28 - done, 0))
        return fan


OPENING = to_csv(simulated(10_000, 77)[0].to_frame())  # stands for the example that every page opens on


def kill_a_busy_worker(process):
    workers = psutil.Process(process.pid).children()
    # Requests are brief, so a worker is stopped first, and killed only if it was caught in one.
    for _ in range(500):
        for worker in workers:
            if worker.cpu_percent(0.02) > 70:
                worker.suspend()
                if any(each.status == psutil.CONN_ESTABLISHED for each in worker.net_connections("tcp")):
                    worker.kill()
                    return
                worker.resume()


def processor_seconds(process):
    return sum(sum(worker.cpu_times()[:2]) for worker in psutil.Process(process.pid).children())


def lesson(kill=False, kind=User, **environment):
    """Each user's result, or their exception; the number of retries; and the workers' processor time a user."""
    with gunicorn(2, **environment) as (address, process), ThreadPoolExecutor(USERS) as pool:
        users, idle = [kind(Server(address), seed) for seed in range(USERS)], processor_seconds(process)
        arrivals = np.random.default_rng(0).uniform(0, ARRIVAL_SECONDS, USERS)
        if kill:
            threading.Timer(ARRIVAL_SECONDS / 2, kill_a_busy_worker, [process]).start()
        visits = [
            pool.submit(lambda u=user, a=arrival: time.sleep(a) or u.visit())
            for user, arrival in zip(users, arrivals, strict=True)
        ]
        results = [visit.exception() or visit.result() for visit in visits]
        return results, sum(user.retries for user in users), (processor_seconds(process) - idle) / USERS


def classroom():
    earlier, _, theirs = lesson(kind=UserOfTheRelease, PYTHONPATH=str(release_folder()))
    calm, retries, ours = lesson()
    figure, served_alike = f"{ours:.2f}; {theirs:.2f}; {ours / theirs:.2f}", all(isinstance(r, tuple) for r in earlier)
    report(
        "processor seconds a user: ours; the release's; ratio",
        figure,
        "at most 0.5",
        served_alike and ours <= theirs / 2,
    )
    served = [result for result in calm if isinstance(result, tuple)]
    errors = USERS - len(served) + retries
    report(f"{USERS} users in a minute: errors", str(errors), "none", not errors)
    for k, (what, most) in enumerate((("their adjusted series", 3), ("all four charts", 6))):
        slow = np.quantile([result[k] for result in served], 0.95)
        report(f"95% have {what} within", f"{slow:.1f} s", f"{most} s", slow <= most)

    upset, retries, _ = lesson(kill=True)
    same = sum(isinstance(a, tuple) and isinstance(b, tuple) and a[2] == b[2] for a, b in zip(calm, upset, strict=True))
    report(
        "with a worker killed: users who end on the same chart",
        f"{same}, after {retries} retries",
        f"all {USERS}",
        same == USERS and retries > 0,
    )


def on_a_laptop():
    """The whole class drags at once, through the lesson that costs most to draw, against plain `seasonlens`."""
    with serving() as (address, _), ThreadPoolExecutor(USERS) as pool:
        server = Server(address)

        def drag(student, puzzle):
            waits = []
            for month in np.random.default_rng(student).integers(0, 120, DRAG_STEPS).tolist():
                sent = time.perf_counter()
                reply = server.call("lesson-request", {"lesson": "one-bad-month", "puzzle": puzzle, "value": month})
                assert reply["lesson-claim"]
                waits.append(time.perf_counter() - sent)
            return waits

        drag(USERS, 999)  # the teacher has tried it
        for name, puzzles in (("one puzzle", [120] * USERS), ("a puzzle each", range(1, USERS + 1))):
            waits = np.concatenate(list(pool.map(drag, range(USERS), puzzles)))
            median, slow = np.quantile(waits, [0.5, 0.95])
            report(f"{USERS} students drag at once, with {name}: median wait; 95%", f"{median:.2f}; {slow:.2f} s")


def memory():
    with gunicorn(1) as (address, process), ThreadPoolExecutor(2) as pool:
        server, worker, sizes = Server(address), psutil.Process(process.pid).children()[0], []
        for first in range(0, UPLOADS, 100):
            list(pool.map(lambda seed: User(server, seed).visit(drag=False), range(first, first + 100)))
            sizes.append(resident_megabytes(worker))
    level = sizes[-1] < 600 and sizes[-1] < 1.02 * sizes[-2]
    report(
        "a worker's MB after each 100 uploads", ", ".join(f"{size:.0f}" for size in sizes), "level, under 600", level
    )


if __name__ == "__main__":
    classroom()
    on_a_laptop()
    memory()
