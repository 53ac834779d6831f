"""The constants of the search for a form and an order. Those of a separator are in native/separator.h."""

# A search is made if the work of the factorizations to come exceeds its price: its own work, over the share
# of theirs that it may save. At its price, dissection runs on 12 of the 153 test LPs and saves a fifth there.
WHOLE_RUN = 20  # the factorizations that a solve takes, as a rule
DISSECTION = 800  # for each edge
LEAST_EDGES = 20_000  # that any graph is taken to have, for the fixed costs
SEARCH = 300  # for each nonzero of A in trying another form
WIDE = 15  # that price rises so much for keeping all of more columns than rows, which seldom wins
SCAN = 6  # for each entry of a list that ordering another form scans; it is given up when that adds up

# Which forms are tried, and which wins. These only spare work: every form gives the same Newton step.
DENSE, SHORT = 8, 40  # a dense column is so many times longer than the mean, and longer than so many entries
FULL = 0.25  # of the rows: longer columns are multiplied sooner as part of the factor than pair by pair
BULKY = 5  # edges for each entry of A, from which a form waits for the one that keeps all, which has two
FEW_PAIRS = 1e6  # a graph from so few products is built whatever its size
LEAST_FILL = 8  # a rival's graph may always have the best factor's entries over this
STABILITY = 1.5  # how much cheaper than the normal equations a quasi-definite form must be
WORSE = 1.2  # how much costlier an old order may have become, and be used again

# Nested dissection.
SHORT_LEAF = 8  # entries in its column of the factor; taking these first saves a third of the search's time
LEVELS = 5  # on the test LPs and on meshes, more give no cheaper factors
DISSECTION_GAIN = 3  # the most that it is expected to divide a factor's entries or work by

# The estimate without an order: entries and operations for each nonzero of A, and over those of a separator.
LOCAL_FILL, LOCAL_OPERATIONS, SEPARATOR_FILL = 4, 1000, 1

# A large system with short columns keeps no further copies of A. That saves a fifth of its memory.
LEAN_NONZEROS, LEAN_PAIRS = 4e6, 8  # the least; the most products in forming the matrix, for each of them

# Limits.
BYTES_PER_ENTRY = 10  # of the factor, with its padding and indices
BYTES_PER_EDGE = 24  # of the matrix, with the ordering's workspace
MOST_EDGES = 2**30  # that 32-bit indices allow
