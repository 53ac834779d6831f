"""The driver's constants. Work is in the unit of core/native/meter.h: 4e8 is about a second.

The size of an LP is the sum of its nonzeros, rows and columns.
"""

# The scheduler.
ROUND = 2e6  # the least work in a round; starting its threads then costs about 2%
TRIAL_SHARE = 0.6  # of the best other entry's work, after which a trial is dropped
TRIAL_GRACE = 0.02  # of the same, before which a trial's own forecast is not believed

# A solve from nothing.
WORTH_A_TRIAL = 4e7  # the least work of the interior method against which dual simplex is tried
FACTOR_DOMINATED = 50  # the work of a factorization over the size, from which simplex often wins
STEPS = 25  # of the interior method, with crossover; the median on the public sets

# A warm start.
METHOD_WORK = 1600  # over the size, for an interior solve that has not been counted on this model
WARM_SHARE = 0.5  # of its work from nothing, which the interior method needs from a warm start
CALL = 1000  # added to the size of a small LP, for what any call costs
FEW_EDITS = 0.1  # of the method's work: simplex starts at once if a pivot for each edit costs less
PROMISING = 0.6  # likewise for a pivot for each infeasibility of the basis, where simplex goes first
HOPELESS = 4.0  # likewise, beyond which simplex is not tried
HEAD_START = 0.6  # of the method's work, which a promising simplex run has to itself,
LEAST_PIVOTS = 500  # and the work of so many pivots on top

# Fallbacks.
PATIENCE = 4  # each has this many times the work of the failed run to itself before the next joins it,
LEAST_PATIENCE = 4e8  # and at least this
