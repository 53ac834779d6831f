"""Loops of edits and solves, beside highspy with the better of its primal and dual simplex on each.

    python -m benchmarks.loops [--only NAME] [--method highs-simplex] [--reactions N]

Each algorithm runs once, on highspy, and its calls are recorded. Both solvers then replay them, so they solve
the same LPs, every optimum is compared, and the time is the solvers' alone. It is CPU time, the least of the
repeats. Flux variability needs cobra, for its model iJO1366.
"""

import argparse
import heapq
import time
from importlib.util import find_spec

import highspy
import numpy as np
import scipy.sparse as sp

import sparselp
from sparselp import LinearProgram
from sparselp.simplex import highspy_calls

BAR = 2.0  # times highspy's time
STRATEGIES = {"dual": 1, "primal": 4}


class Ours:
    def __init__(self, lp, method):
        self.model, self.method, self.bases, self.start = sparselp.Model(lp), method, {}, {}
        self.set_cost, self.set_bounds = self.model.set_cost, self.model.set_bounds
        self.set_row_bounds = self.model.set_row_bounds

    def add_row(self, row, lower, upper):
        self.model.add_rows(row, lower, upper)

    def add_column(self, cost, column):
        self.model.add_columns(cost, column)

    def save(self, key):
        self.bases[key] = self.result.basis

    def restore(self, key):
        self.start = {"start": self.bases[key]}

    def solve(self):
        result = self.result = self.model.solve(self.method, **self.start)
        self.start = {}
        return (result.objective, result.x, result.row_duals) if result.status == "optimal" else None


class Theirs:
    def __init__(self, lp, strategy):
        # Both strategies are serial. With threads=1, HiGHS would refuse to run beside a larger scheduler.
        self.highs, self.bases = highspy_calls.load(lp, simplex_strategy=strategy, threads=0), {}

    def set_cost(self, columns, values):
        self.highs.changeColsCost(len(columns), columns, values)

    def set_bounds(self, columns, lower, upper):
        self.highs.changeColsBounds(len(columns), columns, lower, upper)

    def set_row_bounds(self, rows, lower, upper):
        self.highs.changeRowsBounds(len(rows), rows, lower, upper)

    def add_row(self, row, lower, upper):
        where = row.nonzero()[0]
        self.highs.addRow(lower, upper, len(where), where, row[where])

    def add_column(self, cost, column):
        where = column.nonzero()[0]
        self.highs.addCol(cost, 0, np.inf, len(where), where, column[where])

    def save(self, key):
        self.bases[key] = self.highs.getBasis()

    def restore(self, key):
        self.highs.setBasis(self.bases[key])

    def solve(self):
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self.highs.getSolution()
        return self.highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)


class Recorded:
    """A model on highspy that appends itself and its calls to `tape`."""

    def __init__(self, lp, tape, strategy="dual"):
        self._solver, self._tape, self.lp = Theirs(lp, STRATEGIES[strategy]), tape, lp

    def __getattr__(self, name):
        def call(*arguments):
            self._tape.append((self, name, arguments))
            return getattr(self._solver, name)(*arguments)

        return call


def replay(tape, solver, setting):
    """The seconds, and the objective of each solve: NaN where there is no optimum."""
    models, objectives, began = {}, [], time.process_time()
    for model, name, arguments in tape:
        if model not in models:
            models[model] = solver(model.lp, setting)
        found = getattr(models[model], name)(*arguments)
        if name == "solve":
            objectives.append(found[0] if found else np.nan)
    return time.process_time() - began, np.array(objectives)


def benders(tape, args, sites=20, customers=50, scenarios=8):
    """Capacity is bought first, and then each scenario's demand is served or goes short."""
    rng = np.random.default_rng(0)
    distance = np.linalg.norm(rng.random((sites, 1, 2)) - rng.random((customers, 2)), axis=2)
    ships = sp.kron(sp.eye(sites), np.ones((1, customers)))
    arrives = sp.kron(np.ones((1, sites)), sp.eye(customers))
    A = sp.block_array([[ships, None], [arrives, sp.eye(customers)]])
    cost, rows, none = (
        np.r_[distance.ravel(), np.full(customers, 3.0)],
        np.arange(sites),
        np.full(sites, -np.inf),
    )
    demands = rng.uniform(1, 10, (scenarios, customers))
    subproblems = [
        Recorded(LinearProgram(cost, A, np.r_[none, d], np.r_[np.zeros(sites), d]), tape) for d in demands
    ]
    first_stage = np.r_[rng.uniform(0.3, 0.6, sites), np.full(scenarios, 1 / scenarios)]
    master, cuts = (
        Recorded(LinearProgram(first_stage, upper=np.r_[np.full(sites, 100), np.full(scenarios, 1e4)]), tape),
        1,
    )
    while cuts:
        (_, x, _), cuts = master.solve(), 0
        for s, subproblem in enumerate(subproblems):
            subproblem.set_row_bounds(rows, none, x[:sites])
            value, _, y = subproblem.solve()
            if value > x[sites + s] + 1e-4 * value:
                master.add_row(np.r_[-y[:sites], np.eye(scenarios)[s]], value - y[:sites] @ x[:sites], np.inf)
                cuts += 1


def column_generation(tape, args, orders=100, roll=1000):
    """Cutting stock, with a knapsack problem for each new pattern."""
    rng = np.random.default_rng(0)
    widths = rng.choice(np.arange(50, 500), orders, replace=False)
    lp = LinearProgram(np.ones(orders), np.diag(roll // widths), rng.integers(10, 100, orders))
    master = Recorded(lp, tape, "primal")
    while True:
        prices, worth, last = master.solve()[2], np.zeros(roll + 1), np.zeros(roll + 1, int)
        for room in range(widths.min(), roll + 1):
            options = np.where(widths <= room, worth[np.maximum(room - widths, 0)] + prices, -1)
            worth[room], last[room] = options.max(), options.argmax()
        if worth[roll] <= 1 + 1e-6:
            return
        pattern, room = np.zeros(orders), roll
        while room >= widths.min():
            pattern[last[room]] += 1
            room -= widths[last[room]]
        master.add_column(1.0, pattern)


def branch_and_bound(tape, args, m=20, n=40):
    """Best first, on binary variables under ranged rows. A child starts from its parent's basis."""
    rng = np.random.default_rng(0)
    A = rng.integers(1, 100, (m, n)) * (rng.random((m, n)) < 0.3)
    half = A.sum(axis=1) / 2
    lp = LinearProgram(-rng.integers(1, 100, n), A, 0.93 * half, 1.07 * half, 0, 1)
    model, columns, nodes = Recorded(lp, tape), np.arange(n), [(0.0, 0, None, lp.lower, lp.upper)]
    for node in range(args.nodes):
        if not nodes:
            return
        _, _, parent, lower, upper = heapq.heappop(nodes)
        model.set_bounds(columns, lower, upper)
        if parent is not None:
            model.restore(parent)
        if (found := model.solve()) and (distance := np.abs(found[1] - found[1].round())).max() > 1e-6:
            model.save(node)
            for side in 0, 1:
                ends = [np.where(columns == distance.argmax(), side, end) for end in (lower, upper)]
                heapq.heappush(nodes, (found[0], 2 * node + side, node, *ends))


def flux_variability(tape, args):
    """The least and the greatest flux of each reaction, at 90% of the best growth."""
    import cobra

    network = cobra.io.load_model("iJO1366")  # it comes with cobra
    S = cobra.util.create_stoichiometric_matrix(network, "lil")
    lower, upper = np.array([reaction.bounds for reaction in network.reactions]).T
    growth = np.flatnonzero([reaction.objective_coefficient for reaction in network.reactions])
    model = Recorded(LinearProgram(np.zeros(len(lower)), S, 0, 0, lower, upper), tape, "primal")
    model.set_cost(growth, -np.ones(1))
    model.set_bounds(growth, np.array([-0.9 * model.solve()[0]]), upper[growth])
    model.set_cost(growth, np.zeros(1))
    for sense in 1.0, -1.0:
        for j in np.arange(len(lower))[: args.reactions, None]:
            model.set_cost(j, np.array([sense]))
            model.solve()
            model.set_cost(j, np.zeros(1))


LOOPS = {loop.__name__: loop for loop in (benders, column_generation, branch_and_bound, flux_variability)}


def compare(name, args):
    """Print one line, and return whether the optima agree and the time is within the bar."""
    LOOPS[name](tape := [], args)
    solvers = {"ours": (Ours, args.method)} | {key: (Theirs, code) for key, code in STRATEGIES.items()}
    seconds, objectives = dict.fromkeys(solvers, np.inf), {}
    for _ in range(args.repeats):
        for key, solver in solvers.items():
            spent, objectives[key] = replay(tape, *solver)
            seconds[key] = min(seconds[key], spent)
    best = min(STRATEGIES, key=seconds.get)
    ratio = seconds["ours"] / seconds[best]
    differ = np.count_nonzero(~np.isclose(objectives["ours"], objectives[best], 1e-6, 1e-5, equal_nan=True))
    print(
        f"{name:18} {len(objectives[best]):6} {np.isnan(objectives[best]).sum():10} {seconds['ours']:8.3f} "
        f"{seconds[best]:8.3f} {best:8} {ratio:5.2f} {differ:6}",
        flush=True,
    )
    return ratio <= BAR and not differ


def parser():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", choices=LOOPS, action="append")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--nodes", type=int, default=3000)
    parser.add_argument("--reactions", type=int, help="only the first so many (default: all 2,583)")
    parser.add_argument("--repeats", type=int, default=1)
    return parser


def main():
    args = parser().parse_args()
    names = args.only or list(LOOPS)
    if "flux_variability" in names and not find_spec("cobra"):
        print("flux_variability is left out, since cobra is not installed")
        names.remove("flux_variability")
    sparselp.solve(LinearProgram([1, 2], [[1, 1], [1, -1]], 1), presolve=False)  # loads what is imported late
    print(f"{'loop':18} solves infeasible sparselp  highspy strategy ratio differ")
    passed = [compare(name, args) for name in names]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    raise SystemExit(main())
