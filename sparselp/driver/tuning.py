"""The driver's constants. Work is in the unit of core/native/meter.h: 4e8 is about a second.

The size of an LP is the sum of its nonzeros, rows and columns.
"""

# The scheduler.
ROUND = 2e6  # the least work in a round; starting its threads then costs about 2%
TRIAL_SHARE = 0.5  # of the best other entry's work, after which a trial is dropped; wins come sooner
TRIAL_GRACE = 0.02  # of the same, before which a trial's own forecast is not believed
DISTRUST = 3  # simplex is dropped for pdhg's sake only if it needs this many times pdhg's forecast

# A solve from nothing. The trial of dual simplex saves a fifth of the work on the Kennington and large sets
# and on the generated one, and costs 3% on the modern one. On cheaper factors it wins too seldom to gain.
WORTH_A_TRIAL = 4e7  # the least work of the interior method against which dual simplex is tried
FACTOR_DOMINATED = 30  # the least work of a factorization over the size
STEPS = 25  # of the interior method, with crossover; typical of the public sets

# The first-order method. It rescues the LPs whose factor is out of reach. Of the public LPs on which the
# interior method needs between 2,000 and 10,000 times the size, it reached a vertex sooner on none.
FIRST_ORDER_WORK = 1500  # over the size, with sifting; typical of the generated LPs
FACTOR_BOUND = 10_000  # the interior method's work over the size, from which pdhg is tried first,
WORTH_FIRST_ORDER = 4e8  # and the least such work
FIRST_ORDER_SHARE = 0.3  # of that work, which pdhg has to itself,
FIRST_ORDER_PATIENCE = 5000  # or so many times the size, since a factor that was not analysed may be cheap
LARGE = 1e6  # the size from which the factor is estimated before it is analysed, and analysed for any start
HOPELESS = 1e6  # the estimate of that method's work, over the size, that no analysis has brought into reach
DOUBTFUL_ANALYSIS = 100  # the work, over the size, within which those of cheap factors have ended
HUGE = 5e6  # the size from which simplex, with its memory and its thread, waits to see how pdhg does
WIDE = 6  # columns for each row, from which pdhg goes first on a huge LP: it then needs half the memory

# Bytes for each nonzero, and for each row and column.
FIRST_ORDER_BYTES, SIMPLEX_BYTES, PREPARED_BYTES = (24, 110), (36, 160), (12, 40)

# A warm start.
METHOD_WORK = 1600  # over the size, for an interior solve that has not been counted on this model
WARM_SHARE = 0.5  # of its work from nothing, which the interior method needs from a warm start
CALL = 1000  # added to the size of a small LP, for what any call costs
NEAR = 0.1  # of that method's work: a basis is near if a pivot for each edit or infeasibility costs less
FEASIBLE_HEAD_START = 6e7  # the least work for a basis that is still primal or dual feasible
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
