"""The barrier method by itself, with no presolve, scaling or crossover."""

import numpy as np
import scipy.sparse as sp

import sparselp
from sparselp.core.method import Settings
from sparselp.core.monitor import Monitor
from sparselp.core.residuals import residuals
from sparselp.core.scaling import Scaling
from sparselp.methods import psda


def settings_for(lp, **settings):
    def accepts(x, y):
        return residuals(lp, x, y).within(1e-8)

    return Settings(1e-8, {"mu": 0.8}, accepts, Scaling.identity(lp), **settings)


def run_psda(lp, threads=1, log=None, **settings):
    monitor = Monitor(threads=threads, log=log)
    return psda.run(lp, monitor, settings_for(lp, **settings)), monitor


def equations(c, A, b, lower=0, upper=np.inf):
    return sparselp.LinearProgram(c=c, A=A, row_lower=b, row_upper=b, lower=lower, upper=upper)


def random_equations(m):
    """Its factor is nearly dense."""
    rng = np.random.default_rng(0)
    A = sp.hstack([sp.random_array((m, 2 * m), density=6 / m, random_state=rng), sp.eye_array(m)])
    return equations(rng.random(3 * m), A, A @ rng.random(3 * m))
