"""Calls side by side."""

import threading

import pytest

from sparselp.platform import threads


def test_all_are_done_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    assert len(set(threads.both(threading.get_ident, threading.get_ident))) == 2
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert threads.together([lambda: 1, lambda: "two", lambda: 3]) == [1, "two", 3]


@pytest.mark.parametrize("failing", [0, 1])
def test_an_exception_cancels_the_others_and_waits_for_them(failing):
    cancelled, ended = threading.Event(), []
    calls = [lambda: ended.append(cancelled.wait(60))] * 2
    calls[failing] = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        threads.together(calls, cancelled.set)
    assert ended == [True]
