"""Small LPs that are solved on paper."""

import numpy as np

from sparselp import LinearProgram

inf = np.inf

# name: (the LP, its optimal value)
SOLVABLE = {
    # Rows 2 and 3 meet at (2, 6).
    "product mix": (
        LinearProgram([3, 5], [[1, 0], [0, 2], [3, 2]], None, [4, 12, 18], maximize=True),
        36,
    ),
    # Both rows bind at (3, 1).
    "diet": (LinearProgram([2, 3], [[1, 1], [1, 3]], [4, 6], None, offset=-1), 8),
    # x₀ = 1 − x₁ turns the objective into 2 − x₁, and the second row stops x₁ at 4.
    "free column": (LinearProgram([2, 1], [[1, 1], [-1, 1]], [1, -inf], [1, 7], [-inf, 0]), -2),
    # Each column goes to the end that its cost favours: (−2, 3, 5, −1), where the row is slack.
    "every bound": (
        LinearProgram([1, -1, 2, -1], [[1, 1, 1, 1]], -10, 10, [-2, -3, 5, -inf], [inf, 3, 5, -1]),
        6,
    ),
    # The sum is at the top of its range and the difference at the bottom: (2.5, 3.5).
    "ranged rows": (LinearProgram([-1, -2], [[1, 1], [1, -1]], [2, -1], [6, 1]), -9.5),
    # Supplies equal demands, so any row follows from the others. Ship 20, 0, 5 and 25.
    "dependent rows": (
        LinearProgram(
            [1, 4, 3, 2],
            [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]],
            [20, 30, 25, 25],
            [20, 30, 25, 25],
        ),
        85,
    ),
    # Three rows meet at (1, 1).
    "degenerate vertex": (LinearProgram([-1, -1], [[1, 2], [2, 1], [1, 1]], None, [3, 3, 2]), -2),
    # The whole triangle x₀ + x₁ + x₂ = 1 is optimal.
    "optimal face": (LinearProgram([1, 1, 1], [[1, 1, 1]], 1), 1),
    "no objective": (LinearProgram([0, 0], [[1, 2], [3, -1]], [4, 1], [4, 8]), 0),
    # The two inequalities leave only the line x₀ + x₁ = 2.
    "no interior": (LinearProgram([1, 2], [[1, 1], [1, 1]], [2, -inf], [inf, 2]), 2),
    # The line x₀ − x₁ = 3 has no vertex.
    "only free columns": (LinearProgram([2, -2], [[1, -1]], 3, 3, None), 6),
    "empty row and column": (
        LinearProgram([1, 1, -1], [[1, 2, 0], [0, 0, 0], [1, 1, 0]], [2, -1, -inf], [inf, 1, inf], 0, 4),
        -3,
    ),
    "all fixed": (LinearProgram([1, 2], [[1, 1]], 3, 3, [1, 2], [1, 2]), 5),
    "no rows": (LinearProgram([1, -2, 0], None, lower=[-1, 0, -inf], upper=[5, 3, inf]), -7),
    "nothing": (LinearProgram([], offset=4), 4),
}

INFEASIBLE = {
    "rows conflict": LinearProgram([1, 1], [[1, 1], [1, 1]], [3, -inf], [inf, 2]),
    "bounds conflict with a row": LinearProgram([1, 0], [[1, 2]], 7, 7, 0, 2),
    # The first three rows add up to 0 ≥ 3, and the last column alone would improve for ever.
    "with an improving ray": LinearProgram(
        [0, 0, 0, -1], [[1, -1, 0, 0], [0, 1, -1, 0], [-1, 0, 1, 0], [1, 0, 0, 1]], 1, None, None
    ),
    "empty row": LinearProgram([1], [[0]], 1),
}

UNBOUNDED = {
    "open wedge": LinearProgram([-1, -1], [[1, -2], [-2, 1]], None, [2, 2]),
    "along an equality": LinearProgram([1, 0, 1], [[1, 1, 0], [0, 1, -1]], [1, 0], [1, inf], [-inf, 0, 0]),
    "no rows": LinearProgram([1, 1], maximize=True),
}
