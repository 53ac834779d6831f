"""The means of a table from benchmarks.speed, and the README's plot of it.

python -m benchmarks.speed_summary docs/reference/speed.csv
"""

import csv
import statistics
import sys

from benchmarks.papers import drawing

GROUPS = {  # their sets, the shift of their means in seconds, and their marks
    "modern": (("modern",), 0.1, drawing.BLUE, "o"),
    "Kennington and large": (("kennington", "large"), 0.1, drawing.ORANGE, "s"),
    "Netlib": (("netlib",), 0.01, drawing.GREY, "."),
}
TIMES = "sparselp", "one_thread", "fastest_peer"
SPAN = 5e-4, 100  # seconds, on both axes


def summary(name: str, rows: list[dict], shift: float) -> str:
    ours, one, peer = (statistics.geometric_mean(row[key] + shift for row in rows) - shift for key in TIMES)
    worst, where = max(((row["sparselp"] + shift) / (row["fastest_peer"] + shift), row["lp"]) for row in rows)
    wins = sum(row["sparselp"] < row["fastest_peer"] for row in rows)
    return (
        f"| {len(rows)} {name} | {ours:.3g} | {peer:.3g} | {ours / peer:.2f} | {one / peer:.2f} "
        f"| {wins} | {worst:.1f} ({where}) |"
    )


def plot(groups: dict[str, list[dict]]) -> None:
    axes = drawing.blank("Seconds to an optimal vertex; each point is one LP", size=(6.4, 3.4))
    for factor, words in (1, "equal"), (10, "sparselp 10 times faster"):
        axes.loglog(SPAN, [end / factor for end in SPAN], color=drawing.GREY, linewidth=0.8, linestyle="--")
        axes.annotate(f" {words}", (SPAN[1], SPAN[1] / factor), fontsize=8, va="center", color=drawing.INK)
    for name, rows in groups.items():
        colour, marker = GROUPS[name][2:]
        times = ([row[key] for row in rows] for key in ("fastest_peer", "sparselp"))
        axes.plot(*times, marker, color=colour, markersize=4.5, label=f"{len(rows)} {name}")
    axes.set(
        xlim=SPAN, ylim=SPAN, xlabel="the fastest of HiGHS and Clp, on one core", ylabel="sparselp, on two"
    )
    drawing.save(axes, "speed")


def main(path: str) -> None:
    with open(path, newline="") as file:
        rows = [row | {key: float(row[key]) for key in TIMES} for row in csv.DictReader(file)]
    groups = {name: [row for row in rows if row["set"] in sets] for name, (sets, *_) in GROUPS.items()}
    groups = {name: members for name, members in groups.items() if members}
    for name, members in groups.items():
        print(summary(name, members, GROUPS[name][1]))
    plot(groups)


if __name__ == "__main__":
    main(*sys.argv[1:])
