"""The driver's constants. Work is in the unit of core/native/meter.h: 4e8 is about a second.

The size of an LP is the sum of its nonzeros, rows and columns.
"""

# The scheduler.
ROUND = 2e6  # the least work in a round; starting its threads then costs about 2%
TRIAL_SHARE = 0.5  # of the best other entry's work, after which a trial is dropped; wins come sooner
TRIAL_GRACE = 0.02  # of the same, before which a trial's own forecast is not believed

# A solve from nothing. The trial of dual simplex saves a fifth of the work on the Kennington and large sets
# and on the generated one, and costs 3% on the modern one. On cheaper factors it wins too seldom to gain.
WORTH_A_TRIAL = 4e7  # the least work of the interior method against which dual simplex is tried
FACTOR_DOMINATED = 30  # the least work of a factorization over the size
STEPS = 25  # of the interior method, with crossover; typical of the public sets

# A warm start.
METHOD_WORK = 1600  # over the size, for an interior solve that has not been counted on this model
WARM_SHARE = 0.5  # of its work from nothing, which the interior method needs from a warm start
CALL = 1000  # added to the size of a small LP, for what any call costs
NEAR = 0.1  # of that method's work: a basis is near if a pivot for each edit or infeasibility costs less
HEAD_START = 0.6  # of that method's work, which a favourite has to itself,
LEAST_PIVOTS = 500  # and the work of so many pivots on top

# Fallbacks.
PATIENCE = 4  # each has this many times the work of the failed run to itself before the next joins it,
LEAST_PATIENCE = 4e8  # and at least this

# Sifting from pdhg's point. On the generated LPs, attempts from an error of 1e-4 succeed at about a third of
# the method's work, and most from 1e-3 fail.
FIRST_ATTEMPT = 1e-4  # the relative error
ROUGHEST_ATTEMPT = 1e-2  # the same for a method that has slowed down, which it has
FIRST_PATIENCE, PATIENCE_GROWTH = 5000, 3  # after this work: over the size, and then over all so far
LEAST_ATTEMPT = 500  # the least budget of an attempt, over the size
ATTEMPT_SHARE = 0.3  # of its budget, which one is expected to take
UNFACTORED = 1e-6  # the error at which the method ends, if the basis seems too large to factor
RESERVE = 2  # columns and rows beyond the undecided ones in a working set, over the size of a basis's kernel
PRICING_NOISE = 1e-13  # the relative violation that is taken for rounding
PRICING_WORK = 4  # over the size

# One factorization of a basis may take the work of a dense block of 14,000 rows, or a multiple of all so far.
LEAST_FACTOR_WORK, FACTOR_WORK = 2e10, 5

# Checkpoints are saved after this work, or so much for each row and column, which makes them cost about 5%.
SAVE_INTERVAL, SAVE_SPACING = 2e9, 1000
