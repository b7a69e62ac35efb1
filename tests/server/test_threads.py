"""One request takes two threads at most."""

import threading

from seasonlens.models.numerics.threads import side_by_side


def test_nested_work_stays_in_its_own_thread_and_in_order():
    both = threading.Barrier(2, timeout=30)

    def outer(k):
        both.wait()
        return side_by_side(lambda j: (10 * k + j, threading.get_ident()), range(3))

    for _ in range(2):  # the caller itself may go on to use two again
        values, threads = zip(*(pair for inner in side_by_side(outer, range(2)) for pair in inner), strict=True)
        assert values == (0, 1, 2, 10, 11, 12)
        assert len(set(threads)) == 2
