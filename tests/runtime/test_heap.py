"""The hints to the allocator change no data, and take a thread only when there is a core for it."""

import numpy as np
import pytest

from sparselp.runtime import background, heap

pytestmark = pytest.mark.skipif(heap._glibc() is None, reason="the hints are for glibc")


@pytest.fixture
def threads(monkeypatch):
    started, start = [], background.start
    monkeypatch.setattr(background, "start", lambda *arguments: started.append(start(*arguments)))
    return started


def test_arrays_made_while_pages_are_faulted_in_keep_their_values(threads):
    heap.expect(heap.BLOCK, spare_core=True)
    arrays = [np.full(100_000, k) for k in range(30)]
    (thread,) = threads
    thread.join()
    assert all((array == k).all() for k, array in enumerate(arrays))


@pytest.mark.parametrize(("need", "spare_core"), [(heap.BLOCK, False), (heap.LEAST - 1, True)])
def test_one_core_or_a_small_model_starts_no_thread(threads, need, spare_core):
    heap.expect(need, spare_core)
    assert not threads
