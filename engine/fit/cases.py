"""The cases that the weights are fitted on: real commits, and faults that are planted in real grammars."""

import importlib.machinery
import importlib.util
import json
import random
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

DROPPED_FROM_EACH_REPOSITORY = 14
SLIPS_OF_EACH_KIND = 5
# Not the seed that the planted faults are scored with.
SEED = 101
MOST_KEPT, MOST_GUARDS, LONGEST_INPUT = 6, 16, 3000
# A line that is a whole production, in Rascal, SDF3 or SDF2.
PRODUCTION = re.compile(rb"^[ \t]*(\|[^;\n]*|[\w-]+\.[\w-]+[ \t]*=.*|.* -> [\w-]+ *\{cons.*)\n", re.M)


@dataclass
class Case:
    name: str
    source: str  # commit, dropped, slip or input
    repository: str  # cases of one repository are left out of the fit together
    modules: dict[str, bytes]  # the grammar with its fault
    arguments: list[str]  # those that load it
    witness: str  # what `why` sees
    kept: list[str] = field(default_factory=list)  # further inputs that the right fix mends
    guards: list[str] = field(default_factory=list)  # inputs that are fine, and must stay so
    refused: list[str] = field(default_factory=list)  # inputs that must go on failing
    trees: dict[str, str] = field(default_factory=dict)  # the right ATerm of each good input
    names_matter: bool = False  # whether the right fix brings no new constructor
    flags: list[str] = field(default_factory=list)  # for `why`


def load_script(path: Path):
    """The runners of the yardsticks are scripts without an extension."""
    loader = importlib.machinery.SourceFileLoader(f"{path.parent.name}_{path.name}", str(path))
    module = importlib.util.module_from_spec(importlib.util.spec_from_loader(loader.name, loader))
    sys.modules[loader.name] = module
    loader.exec_module(module)
    return module


def write(folder: Path, files: dict[str, bytes]) -> None:
    for path, data in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)


class Checkout:
    """A grammar and some inputs, in a folder."""

    def __init__(self, binary: Path, folder: Path, modules: dict[str, bytes], arguments: list[str], texts: list[str]):
        self.binary, self.folder, self.arguments = binary, folder, arguments
        self.texts = {f"{number}.in": text for number, text in enumerate(dict.fromkeys(texts))}
        write(folder, modules | {name: text.encode() for name, text in self.texts.items()})

    def run(self, command: str, *words: str) -> str:
        words = [str(self.binary), command, *self.arguments, *words]
        try:
            return subprocess.run(words, cwd=self.folder, capture_output=True, timeout=60).stdout.decode(errors="replace")
        except subprocess.TimeoutExpired:
            return ""

    def trees(self) -> dict[str, str | None]:
        """For each text that parses, its ATerm, or None if it is ambiguous."""
        names = list(self.texts)
        # One file alone is reported in another form, so the first is named twice.
        lines = self.run("parse", "--format", "aterm", *names, names[0]).split("\n")
        pairs = (line.partition(": ") for line in lines)
        return {self.texts[name]: None if "amb([" in term else term for name, _, term in pairs if name in self.texts}


def commits(binary: Path, history: Path) -> list[tuple[Case, dict[str, bytes], dict | None]]:
    """Each commit, with the author's grammar and the phrase that the old one lacks."""
    found = []
    for row in map(json.loads, (history / "cases.jsonl").read_bytes().splitlines()):
        before, after = ({path: (history / "files" / name).read_bytes() for path, name in row[side].items()} for side in ("before", "after"))
        arguments = [row["top"], "-I", ".", *(["--start", row["start"]] if row["start"] else [])]
        case = Case(row["id"], "commit", row["repo"], before, arguments, row["witness"], row["kept"], row["guards"], row["refused"])
        with tempfile.TemporaryDirectory() as folder:
            good = [case.witness, *case.kept, *case.guards]
            case.trees = Checkout(binary, Path(folder), before | after, arguments, good).trees()
        found.append((case, before | after, row["hint"]))
    return found


def named(case: Case, hint: dict) -> Case:
    """The same fault, for an author who says what the phrase is."""
    flags = ["--valid", "--span", f"{hint['start']}..{hint['end']}", "--as", hint["sort"]]
    return replace(case, name=f"{case.name} named", flags=flags)


def planted(case: Case, now: dict[str, str | None], rng: random.Random) -> Case | None:
    """Sorts the good inputs of a case by what a fault has done to them. `now` are their trees with the fault."""
    texts = [text for text, tree in case.trees.items() if tree and len(text) <= LONGEST_INPUT]
    broken = sorted((text for text in texts if not now.get(text)), key=len)
    intact = [text for text in texts if now.get(text) == case.trees[text]]
    if not broken:
        return None
    kept = rng.sample(broken[1:], min(len(broken) - 1, MOST_KEPT))
    guards = rng.sample(intact, min(len(intact), MOST_GUARDS))
    return replace(case, witness=broken[0], kept=kept, guards=guards, refused=[])


def dropped(binary: Path, commits: list[tuple[Case, dict[str, bytes]]], rng: random.Random) -> list[Case]:
    """Takes a production out of the grammars of one repository, so that the language must grow again."""
    cases, seen = [], set()
    for _ in range(5 * DROPPED_FROM_EACH_REPOSITORY):
        commit, modules = rng.choice(commits)
        words = set(re.findall(r"\w+", " ".join(filter(None, commit.trees.values()))))
        lines = [(path, match) for path, data in modules.items() for match in PRODUCTION.finditer(data)]
        # One whose constructor is in no tree would hardly be missed.
        is_used = lambda line: line.lstrip().startswith("|") or any(name in words for name in re.findall(r'[."](\w+)', line)[:1] + re.findall(r'cons\("(\w+)', line))
        lines = [(path, match) for path, match in lines if match[0] not in seen and is_used(match[0].decode("latin-1"))]
        if not lines or len(cases) == DROPPED_FROM_EACH_REPOSITORY:
            continue
        path, match = rng.choice(lines)
        seen.add(match[0])
        damaged = modules | {path: modules[path][: match.start()] + modules[path][match.end() :]}
        with tempfile.TemporaryDirectory() as folder:
            now = Checkout(binary, Path(folder), damaged, commit.arguments, list(commit.trees)).trees()
        case = replace(commit, name=f"{commit.name} without {path}:{match.start()}", source="dropped", modules=damaged)
        if any(now.values()) and (case := planted(case, now, rng)):
            cases.append(case)
    return cases


def slips(binary: Path, corpus: Path, rng: random.Random) -> list[Case]:
    """The faults that the corpus plants, in grammars and in inputs."""
    faults, cases = load_script(corpus / "faults"), []
    with tempfile.TemporaryDirectory() as root:
        subjects = faults.load_subjects(str(binary), corpus, (), Path(root).resolve())
        for number, (trial, _) in enumerate(faults.plant(subjects, SEED, SLIPS_OF_EACH_KIND)):
            subject, start = trial.subject, trial.input.start
            files = [path for path in subject.folder.rglob("*") if path.is_file() and path.suffix != ".in"]
            modules = {str(path.relative_to(subject.folder)): path.read_bytes() for path in files}
            arguments = [subject.grammar, *subject.flags, *(["--start", start] if start else [])]
            witness = trial.input.data.decode(errors="replace")
            case = Case(f"{trial.kind} {number}", "input", subject.suite, modules, arguments, witness)
            if trial.mutation:
                probes = [one for one in subject.probes if one.start == start and one.data.isascii()]
                case.trees = {one.data.decode(): subject.original[one].aterm for one in probes}
                with tempfile.TemporaryDirectory() as folder:
                    now = Checkout(binary, Path(folder), modules, arguments, [witness, *case.trees]).trees()
                case = planted(replace(case, source="slip", names_matter=trial.kind != "drop-production"), now, rng)
            cases += filter(None, [case])
    return cases


def all_cases(binary: Path, yardsticks: Path) -> list[Case]:
    rng = random.Random(SEED)
    real = commits(binary, yardsticks / "history")
    cases = [case for case, _, _ in real] + [named(case, hint) for case, _, hint in real if hint]
    for repository in sorted({case.repository for case in cases}):
        cases += dropped(binary, [(case, after) for case, after, _ in real if case.repository == repository], rng)
    return cases + slips(binary, yardsticks / "corpus", rng)
