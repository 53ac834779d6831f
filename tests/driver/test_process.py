"""A solve leaves the process as it found it, and loses no Ctrl-C."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import threadpoolctl

from sparselp import Result
from sparselp.driver.process import borrow_process
from sparselp.platform import blas


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def test_a_late_ctrl_c_shows_in_the_result(usual_ctrl_c):
    with borrow_process(None, lambda: None) as deliver:
        result = deliver(Result("optimal", "psda", objective=8.0))
        ctrl_c()
    assert (result.status, result.objective) == ("interrupted", 8.0)
    assert result.warnings == ["Ctrl-C came when the status was already optimal"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_ctrl_c_with_no_result_to_show_in_is_raised(usual_ctrl_c):
    stops = []
    with pytest.raises(KeyboardInterrupt), borrow_process(None, lambda: stops.append(1)):
        ctrl_c()
    assert stops == [1]


def test_a_handler_of_the_program_is_left_alone(usual_ctrl_c):
    seen = []
    signal.signal(signal.SIGINT, lambda *_: seen.append("theirs"))
    with borrow_process(None, lambda: seen.append("ours")):
        ctrl_c()
    ctrl_c()
    assert seen == ["theirs", "theirs"]


def blas_threads():
    return {pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def three_blas_threads():
    with threadpoolctl.threadpool_limits(3):
        if 3 not in (before := blas_threads()):
            pytest.skip("needs a BLAS whose threads can be set")
        yield before


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_overlapping_limits_are_undone_in_any_order(three_blas_threads, order):
    borrowers = [borrow_process(threads, lambda: None) for threads in (1, 2)]
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        threads = first, second
        for thread, borrower in zip(threads, borrowers, strict=True):
            thread.submit(borrower.__enter__).result()
        seen = [max(blas_threads())]
        for k in order:
            threads[k].submit(borrowers[k].__exit__, None, None, None).result()
            seen.append(max(blas_threads()))
    assert seen == [1, 1 + order[1], 3]
    assert blas_threads() == three_blas_threads


def test_a_variable_set_after_the_blas_has_loaded_does_not_lift_the_limit(three_blas_threads, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    blas.limit_from_the_start(1)  # too late as well
    with blas.limited(1):
        assert blas_threads() == {1}
    assert blas_threads() == three_blas_threads


def test_the_libraries_are_not_searched_for_each_solve(three_blas_threads):
    with blas.limited(1):
        searches = blas._libraries.cache_info().misses
    with blas.limited(1):
        assert blas._libraries.cache_info().misses == searches
