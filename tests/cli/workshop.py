"""The model that the commands are tried on."""

import sparselp


def workshop(path, **changes):
    """At the optimum: 30 tables and 40 chairs earn 4100; an hour of carpentry is worth 15, of painting 5."""
    arguments = {
        "c": [70, 50],
        "A": [[4, 3], [2, 1]],
        "row_upper": [240, 100],
        "maximize": True,
        "row_names": ["carpentry", "painting"],
        "column_names": ["tables", "chairs"],
    }
    sparselp.write_mps(sparselp.LinearProgram(**(arguments | changes)), path)
