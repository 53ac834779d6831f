"""The method `concurrent`: psda and HiGHS's simplex on one LP, and the first checked answer wins."""

import threading

from sparselp.monitor import Monitor
from sparselp.pipeline.answer import PROVED, Answer
from sparselp.pipeline.attempts import ATTEMPTS, BY_SIMPLEX
from sparselp.pipeline.job import Job, first_proved
from sparselp.runtime import background

RIVAL = "highs-dual-simplex"


def concurrently(job: Job) -> Answer:
    """Both have stopped when this returns."""
    monitor, beside = job.monitor, job.monitor.beside()
    monitor.threads = max(1, monitor.threads - 1)
    rival, found = Job(job.model, job.options, beside), []

    def run_rival() -> None:
        if (answer := first_proved(rival, BY_SIMPLEX)).status in PROVED:
            found.append(answer)
            monitor.overtaken = True

    thread = background.start(run_rival, "sparselp-rival", beside.interrupt)
    try:
        try:
            answer = first_proved(job, ATTEMPTS)
        except MemoryError:  # the simplex method needs no Cholesky factor, and may still succeed
            wait(thread, monitor)
            if not found:
                raise
            answer = Answer("numerical_error")
        if answer.status not in PROVED:
            wait(thread, monitor)
    finally:
        beside.interrupt()
        thread.join()
        monitor.overtaken = False
    if found and answer.status not in PROVED:
        monitor.iterations.simplex += beside.iterations.simplex
        answer, answer.finder = found[0], RIVAL
    monitor.log(f"the answer is that of {answer.finder or job.options.own_method}")
    return answer


def wait(thread: threading.Thread, monitor: Monitor) -> None:
    while thread.is_alive() and not monitor.stopped():
        thread.join(0.02)
