"""The counted work of the loops that run in Python, fitted to processor time on the Netlib LPs."""

from sparselp.core.model import LinearProgram

CALL_WORK = 800  # of one NumPy call on short vectors


def python_work(lp: LinearProgram, calls: float, products: float) -> float:
    """So many NumPy calls on vectors of n + m entries, and so many products with A."""
    return calls * (CALL_WORK + sum(lp.shape) / 4) + products * len(lp.A.data) / 2
