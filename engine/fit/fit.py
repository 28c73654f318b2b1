#!/usr/bin/env python3
"""Fits the weights of `why` on what collect.py has found, and scores them on repositories that were left out.

The model is log-linear: the odds of a hypothesis are e to the sum of its weighted features, and each case has
one more hypothesis, that none of the others is right. The fit makes the right ones likely and the damaging
ones unlikely, and pulls each weight toward its prior. It needs NumPy and SciPy.
"""

import argparse
import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
from scipy import optimize, sparse

REPAIR = Path(__file__).parent.parent / "src" / "repair"
TABLE = REPAIR / "score" / "weights.txt"
ROW = re.compile(r"^([a-z-]+) +(\S+)(?: +(\S+))?$", re.M)
SHARES = {name: float(share) for name, share in re.findall(r"const (\w+): f32 = ([\d.]+)", (REPAIR / "trust.rs").read_text())}

# How much a case of each source counts. Real commits are what authors do; the others only add breadth.
IMPORTANCE = {"commit": 1.0, "named": 0.5, "dropped": 0.5, "slip": 0.7, "input": 2.5}
WORTH = {"repaired": 1.0, "partial": 0.3}
COST_OF_DAMAGE = 4
PULL, FEW_CASES = 0.7, 30
FOLDS = 6
UNKNOWN = {"edits": None, "tree": None, "features": [["unknown-fault", 1]]}


class Data:
    def __init__(self, cases: list[dict], features: list[str]):
        column = {name: number for number, name in enumerate(features)}
        rows, self.case, self.worth = [], [], []
        for number, case in enumerate(cases):
            worth = [WORTH.get(one["verdict"], 0) for one in case["hypotheses"]]
            rows += [*case["hypotheses"], UNKNOWN]
            self.worth += [*worth, 0 if any(worth) else 1]
            self.case += [number] * (len(worth) + 1)
        cells = [(amount, row, column[name]) for row, one in enumerate(rows) for name, amount in one["features"] if name in column]
        amounts, *places = zip(*cells)
        self.amounts = sparse.csr_matrix((amounts, places), shape=(len(rows), len(features)))
        self.case, self.worth = np.array(self.case), np.array(self.worth)
        self.uses = np.bincount([column for _, column in {(self.case[row], column) for _, row, column in cells}], minlength=len(features))
        self.harmless = np.array([one.get("verdict") != "damaging" for one in rows])
        self.importance = np.array([IMPORTANCE[case["source"]] for case in cases])

    def loss(self, weights: np.ndarray) -> tuple[float, np.ndarray]:
        """With its gradient."""
        odds = np.exp(np.clip(self.amounts @ weights, -40, 40))
        loss, pull_of_rows = 0.0, np.zeros_like(odds)
        for factor, part in [(1 + COST_OF_DAMAGE, odds), (-1, odds * self.worth), (-COST_OF_DAMAGE, odds * self.harmless)]:
            sums = np.bincount(self.case, part)
            loss += factor * self.importance @ np.log(sums)
            pull_of_rows += factor * part * (self.importance / sums)[self.case]
        return loss, self.amounts.T @ pull_of_rows

    def fit(self, priors: np.ndarray) -> np.ndarray:
        # A feature is pulled the harder the larger its amounts are, and the fewer cases have it.
        squares = np.ravel(self.amounts.power(2).sum(axis=0)) / np.maximum(self.amounts.getnnz(axis=0), 1)
        pulls = PULL * np.maximum(squares, 1) * (1 + FEW_CASES / np.maximum(self.uses, 1))

        def objective(weights):
            loss, gradient = self.loss(weights)
            return loss + pulls @ (weights - priors) ** 2 / 2, gradient + pulls * (weights - priors)

        # What speaks against an edit must never come to speak for it. One that ends at 0 earns nothing.
        bounds = [(None, 0) if prior < 0 else (None, None) for prior in priors]
        return optimize.minimize(objective, priors, jac=True, method="L-BFGS-B", bounds=bounds).x


def outcome(case: dict, weights: dict[str, float]) -> dict:
    """What `why` would offer, as trust.rs decides it but for the rules that only take `likely` away."""
    odds = lambda one: np.exp(sum(weights.get(name, 0) * amount for name, amount in one["features"]))
    fixes = sorted((one for one in case["hypotheses"] if one["edits"]), key=odds, reverse=True)
    of_input = sum(odds(one) for one in case["hypotheses"] if not one["edits"])
    total, trees, best = odds(UNKNOWN) + sum(map(odds, fixes)), Counter(), {}
    for one in fixes:
        trees[one["tree"]] += odds(one) / total
        best.setdefault(one["tree"], one)
    leaders = [best[tree]["verdict"] for tree, _ in trees.most_common(3)] or [None]
    share = max(trees.values(), default=0)
    shown = leaders[0] if share >= SHARES["GUESS"] or case["source"] == "named" or case.get("ambiguous") else None
    is_likely = share * total / (total + of_input) >= SHARES["LIKELY"]
    return {
        "proposed": any(one["verdict"] == "repaired" for one in fixes),
        "first": leaders[0] == "repaired",
        "among 3": "repaired" in leaders,
        "repaired": shown == "repaired",
        "damaging": shown == "damaging",
        "likely": is_likely,
        "and right": is_likely and shown in WORTH,
        "input first": of_input > max(map(odds, fixes), default=0),
    }


def report(title: str, cases: list[dict], outcomes: list[dict]) -> None:
    print(f"{title:24}{'cases':>6}" + "".join(f"{key:>13}" for key in outcomes[0]))
    for source in IMPORTANCE:
        own = [one for case, one in zip(cases, outcomes) if case["source"] == source]
        shares = (sum(one[key] for one in own) / max(len(own), 1) for key in outcomes[0])
        print(f"  {source:22}{len(own):>6}" + "".join(f"{share:>13.0%}" for share in shares))


def folds(cases: list[dict]) -> list[tuple[list[dict], list[dict]]]:
    """Each with the cases to fit on, and those that are left out."""
    by_size = Counter(case["repository"] for case in cases).most_common()
    fold = {repository: number % FOLDS for number, (repository, _) in enumerate(by_size)}
    part = lambda number, is_in: [case for case in cases if (fold[case["repository"]] == number) == is_in]
    return [(part(number, False), part(number, True)) for number in range(FOLDS)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("work", type=Path, help="the folder that collect.py has filled")
    parser.add_argument("--write", action="store_true", help="put the weights that all cases give into the table")
    parser.add_argument("--idle", action="store_true", help="list the features that earn nothing on the left-out cases")
    options = parser.parse_args()
    cases = [json.loads(line) for line in (options.work / "hypotheses.jsonl").open()]
    table = ROW.findall(TABLE.read_text())
    features = [name for name, _, _ in table]
    priors = np.array([float(prior or weight) for _, weight, prior in table])

    fitted = [(Data(seen, features).fit(priors), unseen) for seen, unseen in folds(cases)]
    left_out = [(case, dict(zip(features, weights))) for weights, unseen in fitted for case in unseen]
    weights = Data(cases, features).fit(priors)
    report("with the priors", cases, [outcome(case, dict(zip(features, priors))) for case in cases])
    report("fitted on all", cases, [outcome(case, dict(zip(features, weights))) for case in cases])
    report("left out of the fit", [case for case, _ in left_out], [outcome(*pair) for pair in left_out])
    if options.idle:
        tests = [(weights, Data(unseen, features)) for weights, unseen in fitted]
        loss = lambda mask: sum(data.loss(weights * mask)[0] for weights, data in tests)
        uses = Counter(name for case in cases for name in {name for one in case["hypotheses"] for name, _ in one["features"]})
        for number, name in enumerate(features):
            earns = loss(np.arange(len(features)) != number) - loss(1)
            if uses[name] and earns <= 0.3:
                print(f"{name:36} in {uses[name]:4} cases, weight {weights[number]:6.2f}, earns {earns:6.2f}")
    if options.write:
        rows = {name: f"{name:<36}{weight:>6.2f}{prior:>8.2f}" for name, weight, prior in zip(features, weights, priors)}
        TABLE.write_text(ROW.sub(lambda row: rows[row[1]], TABLE.read_text()))


if __name__ == "__main__":
    main()
