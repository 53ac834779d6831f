"""The constants of the barrier method. Those of a single Newton step are in native/constants.h.

A gain is the rise of a set's mean work (geometric) when the feature is switched off.
"""

# Termination. These are guards, and few of the public LPs reach them.
MOST_STEPS = 400
INNER_STEPS = 5  # for one closest point, after which the caller moves on with what there is
PROGRESS = 0.9  # a better point has at most this share of the best error
PATIENCE, NEAR_PATIENCE = 30, 7  # steps without one; the second holds near the optimum
NEAR = 1e-7  # the error of a point that is near the optimum
NEAR_IF_CLOSED = 1e-5  # the same, once the gap is closed
CLOSED_GAP = 0.1  # times the tolerance
LEAST_GAP = 1e-3  # times the tolerance; no step aims lower
RESIDUAL_MARGIN = 100  # times the tolerance; a point with larger residuals is not worth a check
DIVERGENCE = 100  # how far an objective must outgrow its residual before the point is tried as a ray
ACCURACY, ACCURACY_RANGE = 1e-2, (1e-13, 1e-11)  # of a refined solution, times the tolerance
BOUND_TOLERANCE, FINAL_BOUND_TOLERANCE = 1e-11, 1e-5  # the dual residual that a reported bound may ignore

# Regularization, which lets dependent rows and free columns be factored.
PROXIMAL, PROXIMAL_RANGE = 1e-4, (1e-10, 1e-6)  # a proximal weight, times μ
LEAST_DELTA = 1e-9  # at first, where columns are kept, times the size of x over that of y
LARGEST_X = 1e3  # that counts in that size, for a few larger entries must not raise δ for every row
DAMPING = (1e-12, 1e-4)  # the range of the least Θ⁻¹, times the size of x
LARGE_DAMPING = 1e-9  # at first, in a large cold run; it spares capacity expansion models most refinement
FULL_STEP, REMOVED = 0.9, 0.5  # a step so long should leave less than this share of a residual
DAMPING_CHANGE, DELTA_CHANGE = 100, 30  # the factors by which the weights change if it does not

# Linear solvers. Conjugate gradients gain 3% on the generated LPs, and finish one whose factor is out of
# reach. Single precision gains 3% on the large LPs, and up to 30% on one.
LEAST_BUDGETS = (100, 2)  # iterations; with fewer to spend in a step, each would not last
SPENT = 0.7  # after a step that took this share of the budget, the next would take more than all
MOST_CORRECTORS = 8  # of Gondzio's

# Sifting gains 3% on Kennington, 4% on the large LPs and 9% on the generated ones, and up to half on one LP.
RESERVE = 4  # settled columns that stay in the working set for each row; in a tall LP, rows for each column
ASPECT_RATIO = 3 * RESERVE  # the least ratio of columns to rows, or of rows to columns, that is sifted
SIFTING_GAPS = (1e-6, 0.4)  # the relative gaps between which a working set is sure enough, and can repay
MOST_CHOICES = 12  # of a working set
PAYBACK = 4  # the steps that a working set can expect to last
LEAST_SAVING = 0.4  # a step on it must cost less than this share of one now
DRIFT_RANGE = (1.0, 20.0)  # of the drift that is still to come, over that of the last step
DRIFT_MEMORY = 0.7  # earlier drift fades as this power of the gap
OVERSHOOT = 3  # a step is cut short where it has used this many times a margin
LEAST_MARGIN, MARGIN_DRIFT = 1e-3, 0.3  # of a column that returns: times √μ, and times its drift

# Warm starts, fitted to LPs whose costs and limits were changed by 0.05%, 1% and 10%.
# Reflecting steps gain 3% to 18% on the older sets and about 40% on the modern LPs.
# Stored iterates gain 1% to 12% after a change of 1%, and between −6% and 12% after one of 10%.
STORED_GAPS = {4e-2: 2e-3, 2e-3: 1e-6}  # at which an iterate is stored, and the least change that each suits
LEAST_CHANGE = 1e-7
# A start's products of slack and multiplier, each over its typical size:
DEPTH, STORED_DEPTH = 3.0, 0.1  # the least, times the change: from an optimum, and from a stored iterate
CENTRED, LARGEST_PRODUCT = 0.7, 1e3  # the least as a share of the mean, in which none counts for more
SPREAD = 1e4  # the most over the least
# From a cold start they gain 6% to 49% on 15 larger LPs. On small ones they gain little, and delay a verdict.
REFLECTING_SIDES = 5000  # the least for which a cold run takes them
REFLECTING_PATIENCE = 8  # steps without a better point or gap, after which steps no longer cross bounds
MOST_LAG = 1e4  # of the residual behind the relative gap, in such steps

# Work, fitted to processor times. A whole run on a public LP takes 2 to 6 ns for each unit.
PASS = 0.6  # a column or a side, in one pass
PASSES = (8, 3)  # in a step, and more for each of Gondzio's correctors
USED_CORRECTORS = 0.5  # the share of those allowed that a step takes
OVERHEAD = 15_000  # of a step, in Python
STEP = (25, 4)  # a column and a nonzero of A, in all the passes and products of one step
SETUP = (60, 50, 8e5)  # the same in setting up a working set, and the part of that which is fixed
ANALYSIS = 40  # a row, a column or a nonzero, in finding a form and its order
COLD_STEPS, WARM_STEPS = 25, 12  # Newton steps to convergence, as a rule
DISSECTED = 0.8  # the mean share of a factorization's work that nested dissection leaves
ITERATIVE_GROWTH = 1.5  # of the work of a step by conjugate gradients, over that of the last
GAINED_DIGIT = 3  # in a forecast, a digit that has been gained counts as so many that are still to gain

# Memory, counted from the arrays. That of the Newton system is in linalg/memory.py.
BYTES = (12, 104, 128, 56)  # a nonzero, a row, a column and a side
SIFTING_BYTES = (42, 32)  # more for a column and a side, while a working set is chosen
