"""The constants of PDHG. Those of restarts and the weight are Lu, Peng and Yang's (arXiv 2507.14051)."""

# The preconditioner.
GEOMETRIC_ROUNDS = 4  # on the smaller Netlib LPs, none would cost 35% more steps, and one 20%
RUIZ_ROUNDS = 10  # none would cost 20% more steps there, though PageRank would need a third as many
EQUILIBRATED = 1.05  # Ruiz's rounds end once every line's largest entry is within this factor of 1
SCALE_RANGE = (1e-18, 1e18)  # its square must fit in a float
LANCZOS_STEPS, NORM_MARGIN = 25, 1.02  # so many steps bring the estimate within this factor of the norm
STEP_SHARE = 0.998  # η ‖A‖

# Restarts.
SUFFICIENT, NECESSARY = 0.2, 0.5  # shares of the first fixed-point error; the second counts once it rises
ARTIFICIAL = 0.36  # the longest run between restarts, as a share of all steps
BATCH_SHARE, BATCH_RANGE = 0.05, (16, 128)  # steps between measurements: a share of all so far, within limits
POLL = 2e7  # work between two looks at the stop signal

# The primal weight, which a proportional-integral controller sets.
PROPORTIONAL, INTEGRAL, FADING = 0.99, 0.01, 0.3
WEIGHT_CHANGE = 10.0  # the most at one restart
WEIGHT_RANGE = 1e10  # either side of the first
# Unlike the paper's, it also leans toward the side with the larger residual, by this power of their ratio.
# That saves 5% of the steps on Netlib, and keeps the weight from collapsing on multicommodity flows.
BALANCE, GAP_SHARE = 0.2, 1e-3  # a residual counts as at least that share of the gap

# Feasibility polishing (Applegate and others, arXiv 2501.07018).
POLISHING_SHARE, LEAST_POLISHING = 0.25, 100  # steps for each side: a share of all so far, or so many
POLISHING_PAUSE = 3  # after an attempt, so many times its steps go by before the next

# Shrinking to a working set. It saves up to nine tenths of the work on the generated LPs, and most on those
# that have many more columns than rows.
LEAST_SHRUNK = 20_000  # the size of an LP, below which a step costs little more than its calls
REVIEW, REBUILD = 12, 50  # the work of a review in steps on the whole; of a new working set, in steps on it
REVIEW_SHARE = 0.5  # the most of the work that reviews may take
SHRINKAGE = 0.6  # a new working set must be smaller than this share of the last
MOST_SHRINKAGE, MOST_WIDENINGS = 0.1, 3  # below this share, the margins are doubled, up to so many times
FIRST_MARGIN = 2.0  # times the most that the last move of the point could change a slack or a reduced cost
DIVERGED = 10.0  # the growth of the error since the last review that calls for another at once
MARGIN_GROWTH, MISLED = 1.5, 2.0  # when the whole LP's error has become so many times the working set's

# Rays. The horizon of one is the size of the solutions that it rules out, over the size of the point.
RAY_GROWTH, FIRST_RAY = 1.3, 100  # of the steps between two looks, and the steps before the first
SUSPECT, CERTAIN = 10.0, 1e4  # horizons: worth cleaning into a certificate; reported even if that fails
RAY_PATIENCE = 4  # looks in a row with a certain ray, before it is reported without a certificate

# Termination.
RECHECK = 1.05  # the growth of the steps after which a point that the caller refused is offered again
# The method has stalled if its error has not halved in STALL_STEPS + STALL_FACTOR × the steps before.
STALL_STEPS, STALL_FACTOR = 300_000, 10
DIGIT_COST = 2.5  # in a forecast, each digit multiplies the steps by this
LEAST_FORECAST = 16  # the steps that a forecast takes the first digits to have cost, at least
