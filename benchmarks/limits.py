"""How quickly requests over a limit are refused, and whether a long job holds up other users."""

import time
from concurrent.futures import ThreadPoolExecutor

from harness import report, simulated

from callbacks import Server, cap_resources, frames_request, over_the_limits, search_request  # isort: skip
from driver import serving
from seasonlens.models.reading import to_csv


def analysis_of(server, seed, n):
    return server.upload(to_csv(simulated(seed, n, start="1770-01")[0].to_frame()))["analysis"]["data"]


if __name__ == "__main__":
    with serving(preexec_fn=cap_resources) as (address, _), ThreadPoolExecutor(1) as pool:
        server = Server(address)
        times, longest = {}, analysis_of(server, 1, 3000)
        for what, store, data, words in over_the_limits(analysis_of(server, 0, 144)):
            request = server.request(store, data)
            start = time.perf_counter()
            assert words in server.post(*request)[1], what
            times[what] = time.perf_counter() - start
        slowest = max(times, key=times.get)
        report(
            f"the slowest of {len(times)} refusals ({slowest})",
            f"{times[slowest]:.2f} s",
            "under 1 s",
            times[slowest] < 1,
        )

        start = time.perf_counter()
        job = pool.submit(server.call, "search-request", search_request(longest, 0.3))
        time.sleep(1)
        assert "frames" in server.call("frames-request", frames_request(analysis_of(server, 2, 144)))
        meanwhile = time.perf_counter() - start - 1
        assert not job.done() and "fan-chart" in job.result()
        report("the fan plot of 3,000 months, the longest job on Explore", f"{time.perf_counter() - start:.0f} s")
        report("meanwhile, another user's upload to adjusted series", f"{meanwhile:.1f} s")
