"""Forty users against gunicorn on this machine's loopback, and a worker's memory over 500 uploads.

Users are threads that send what the page sends, and retry as it does; the time to draw is not included.
Every loop is bounded, so the run stops by itself.
"""

import http.client
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from harness import report, resident_megabytes, simulated

from callbacks import Server, grid_request, search_request  # isort: skip
from driver import serving
from seasonlens.models.reading import to_csv

USERS, ARRIVAL_SECONDS, UPLOADS = 40, 60, 500
RETRY_PAUSES = (0.2, 0.5, 1, 2, 4, 8, 15)  # as in assets/live.js
DRAG = np.round(np.arange(-0.5, 1.01, 0.1), 2).tolist()  # the requests that a 30-step drag makes


def gunicorn(workers):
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
    return serving(command, env=os.environ | {"MALLOC_ARENA_MAX": "2"})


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

    def ask(self, store, request, expected):
        reply = self.patiently(self.server.call, store, request)
        return reply[expected], time.perf_counter()

    def visit(self, drag=DRAG):
        """Open the page and upload: (seconds to the adjusted series, to all four charts, the last fan)."""
        self.show(self.patiently(self.server.upload, OPENING), time.perf_counter())
        start = time.perf_counter()
        analysis, times = self.show(self.patiently(self.server.upload, self.file), start)
        fan = None
        for lam in drag:
            sent = time.perf_counter()
            fan, done = self.ask("search-request", search_request(analysis, lam), "fan-chart")
            time.sleep(max(sent + 0.28 - done, 0))
        return *times, fan

    def show(self, reply, start):
        analysis = reply["analysis"]["data"]
        with ThreadPoolExecutor(2) as pool:
            grid = pool.submit(self.ask, "grid-request", grid_request(analysis), "frames")
            fan = pool.submit(self.ask, "search-request", search_request(analysis, reply["lam"]["data"]), "fan-chart")
        return analysis, (grid.result()[1] - start, max(grid.result()[1], fan.result()[1]) - start)


OPENING = to_csv(simulated(10_000, 77)[0].to_frame())  # stands for the example that every page opens on


def kill_a_busy_worker(process):
    workers = psutil.Process(process.pid).children()
    for _ in range(500):
        for worker in workers:
            if worker.cpu_percent(0.02) > 70:
                worker.kill()
                return


def lesson(kill):
    """Each user's result, or their exception; and the number of retries."""
    with gunicorn(2) as (address, process), ThreadPoolExecutor(USERS) as pool:
        users = [User(Server(address), seed) for seed in range(USERS)]
        arrivals = np.random.default_rng(0).uniform(0, ARRIVAL_SECONDS, USERS)
        if kill:
            threading.Timer(ARRIVAL_SECONDS / 2, kill_a_busy_worker, [process]).start()
        visits = [
            pool.submit(lambda u=user, a=arrival: time.sleep(a) or u.visit())
            for user, arrival in zip(users, arrivals, strict=True)
        ]
        return [visit.exception() or visit.result() for visit in visits], sum(user.retries for user in users)


def classroom():
    calm, retries = lesson(kill=False)
    served = [result for result in calm if isinstance(result, tuple)]
    errors = USERS - len(served) + retries
    report(f"{USERS} users in a minute: errors", str(errors), "none", not errors)
    for k, (what, most) in enumerate((("their adjusted series", 3), ("all four charts", 6))):
        slow = np.quantile([result[k] for result in served], 0.95)
        report(f"95% have {what} within", f"{slow:.1f} s", f"{most} s", slow <= most)

    upset, retries = lesson(kill=True)
    same = sum(isinstance(a, tuple) and isinstance(b, tuple) and a[2] == b[2] for a, b in zip(calm, upset, strict=True))
    report(
        "with a worker killed: users who end on the same chart",
        f"{same}, after {retries} retries",
        f"all {USERS}",
        same == USERS and retries > 0,
    )


def memory():
    with gunicorn(1) as (address, process), ThreadPoolExecutor(2) as pool:
        server, worker, sizes = Server(address), psutil.Process(process.pid).children()[0], []
        for first in range(0, UPLOADS, 100):
            list(pool.map(lambda seed: User(server, seed).visit(drag=()), range(first, first + 100)))
            sizes.append(resident_megabytes(worker))
    level = sizes[-1] < 600 and sizes[-1] < 1.02 * sizes[-2]
    report(
        "a worker's MB after each 100 uploads", ", ".join(f"{size:.0f}" for size in sizes), "level, under 600", level
    )


if __name__ == "__main__":
    classroom()
    memory()
