#!/usr/bin/env python3
"""Asks `why` about every case, and finds out which of the hypotheses that it weighed are right.

WORK keeps the cases and the verdicts between runs, and gets `hypotheses.jsonl` for fit.py.
"""

import argparse
import json
import pickle
import tempfile
from pathlib import Path

from cases import Case, Checkout, all_cases, load_script, write

BUDGET = "20"


def verdict(case: Case, checkout: Checkout, edits: list[dict], history) -> str:
    """`repaired`, `partial`, `damaging` or `wrong`, as the runner of the real commits has them."""
    edited = {}
    for edit in sorted(edits, key=lambda edit: edit["start"], reverse=True):
        path = edit["file"].removeprefix("./")
        data = edited.get(path, case.modules[path])
        edited[path] = data[: edit["start"]] + edit["text"].encode() + data[edit["end"] :]
    write(checkout.folder, edited)
    trees = checkout.trees()
    write(checkout.folder, {path: case.modules[path] for path in edited})
    text = b"\n".join(case.modules.values()).decode("latin-1")
    old = {"".join(groups) for groups in history.CONSTRUCTOR.findall(text)} | {"[", "Some", "None"}

    def is_right(text: str) -> bool:
        ours, theirs = trees.get(text), case.trees.get(text)
        if ours == theirs or theirs is None:
            return True
        return bool(ours) and not case.names_matter and history.same(history.read_tree(ours), history.read_tree(theirs), old)

    if not all(map(is_right, case.guards)) or any(text in trees for text in case.refused):
        return "damaging"
    if not is_right(case.witness):
        return "wrong"
    return "repaired" if all(map(is_right, case.kept)) else "partial"


def hypotheses(case: Case, options: argparse.Namespace, verdicts: dict, history) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        texts = [case.witness, *case.kept, *case.guards, *case.refused]
        checkout = Checkout(options.binary, Path(folder), case.modules, case.arguments, texts)
        found = json.loads(checkout.run("why", "0.in", "--hypotheses", "--budget", BUDGET, *case.flags) or "{}")
        checkout.binary = options.parser or options.binary
        for one in found.get("hypotheses", []):
            key = case.name.removesuffix(" named"), json.dumps(one["edits"])
            if case.source == "input" or not one["edits"]:
                one["verdict"] = "repaired" if case.source == "input" and not one["edits"] else "wrong"
            else:
                one["verdict"] = verdicts[key] = verdicts.get(key) or verdict(case, checkout, one["edits"], history)
    return {"ambiguous": False, "hypotheses": []} | found


def kept_in(file: Path, make):
    if not file.exists():
        file.write_bytes(pickle.dumps(make()))
    return pickle.loads(file.read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    resolved = lambda text: Path(text).resolve()
    parser.add_argument("binary", type=resolved)
    parser.add_argument("yardsticks", type=resolved, help="the folder with history/ and corpus/")
    parser.add_argument("work", type=resolved)
    parser.add_argument("--parser", type=resolved, help="a faster binary, for all but `why`")
    parser.add_argument("--only", nargs="+", metavar="SOURCE", help="ask again only about these, and keep the rest")
    options = parser.parse_args()
    options.work.mkdir(exist_ok=True)
    history = load_script(options.yardsticks / "history" / "run")
    cases = kept_in(options.work / "cases", lambda: all_cases(options.parser or options.binary, options.yardsticks))
    verdicts = kept_in(options.work / "verdicts", dict)
    output = options.work / "hypotheses.jsonl"
    rows = {row["name"]: row for row in map(json.loads, output.open())} if output.exists() else {}
    for case in cases:
        source = "named" if case.flags else case.source
        if not options.only or source in options.only:
            found = hypotheses(case, options, verdicts, history)
            rows[case.name] = {"name": case.name, "source": source, "repository": case.repository} | found
    (options.work / "verdicts").write_bytes(pickle.dumps(verdicts))
    output.write_text("".join(json.dumps(row) + "\n" for row in rows.values()))


if __name__ == "__main__":
    main()
