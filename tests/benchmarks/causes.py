"""Seeded trials of the cause finder: plant slips in generated papers, and audit them.

    python tests/benchmarks/causes.py [--trials N] [--misses]

A slip is planted by editing the text of the model, so the finder's own candidates play no part.
"""

import argparse
import copy
import random
import resource
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from math import factorial
from pathlib import Path
from re import findall, sub

import yaml

from epirepro import methods
from epirepro.audit.outcome import Audit, audit_paper
from epirepro.digits import significant
from epirepro.errors import EpireproError
from epirepro.loading import load_paper
from epirepro.methods.record import MethodSpec
from epirepro.model.events import Switch
from epirepro.model.model import Model
from epirepro.model.parser import parse
from epirepro.model.text import to_text
from epirepro.paper.solving import solve_by

ROOT = Path(__file__).parents[2]
NAME = r"[A-Za-z]\w*"
INCIDENCES = ("b*{S}*{I}", "b*{S}*{I}/N", "b*{S}*{I}/(1 + a*{I})")
# Each flow is its source, its destination and its rate.
FLOWS = {
    "SIR": [("S", "I", None), ("I", "R", "gamma*I")],
    "SIRS": [("S", "I", None), ("I", "R", "gamma*I"), ("R", "S", "omega*R")],
    "SEIR": [("S", "E", None), ("E", "I", "sigma*E"), ("I", "R", "gamma*I"), ("I", "", "delta*I")],
    "vector": [
        *[("S", "I", None), ("I", "R", "gamma*I"), ("U", "V", "c*U*I")],
        *[("", "U", "Pi"), ("U", "", "nu*U"), ("V", "", "nu*V")],
    ],
}
SERIES_METHODS = ("dtm", "dtm", "taylor", "hpm", "adm", "tam", "vim", "pade", "nhpm")
TABLE_METHODS = ("reference", "reference", "reference", "rk4", "euler", "dtm", "tam", "cpem")


@dataclass
class Draft:
    """A paper before it is printed. `printed` is a series, derivatives or a table."""

    terms: dict[str, list[str]]  # each state's signed terms
    parameters: dict[str, str]
    initial: dict[str, str]
    printed: str
    method: MethodSpec
    shown: list[str]
    times: list[Fraction]
    digits: int
    definitions: dict[str, str] = field(default_factory=dict)
    switches: list[dict] = field(default_factory=list)
    switched: dict[str, str] = field(default_factory=dict)  # parameters that no slip is planted in

    def model_section(self) -> dict:
        return {
            "equations": {state: " ".join(["0", *terms]) for state, terms in self.terms.items()},
            "initial": self.initial,
            "parameters": self.parameters | self.switched,
            "definitions": self.definitions,
            "switches": self.switches,
        }

    def model(self) -> Model:
        def parsed(part: dict[str, str]) -> dict:
            return {name: parse(text) for name, text in part.items()}

        *tables, switches = self.model_section().values()
        switches = tuple(Switch(parse(each["when"]), parsed(each["set"])) for each in switches)
        return Model(*map(parsed, tables), switches)


def generated(rng: random.Random) -> Draft:
    family, incidence = rng.choice(list(FLOWS)), rng.choice(INCIDENCES)
    infection = incidence.format(S="S", I="V" if family == "vector" else "I")
    flows = [(a, b, rate or infection) for a, b, rate in FLOWS[family]]
    states = list(dict.fromkeys(state for a, b, _ in flows for state in (a, b) if state))
    humans = [state for state in states if state not in "UV"]
    if rng.random() < 0.7:
        flows += [("", "S", "Lambda"), *((state, "", f"mu*{state}") for state in humans)]
    terms = {
        state: [f"{'+' if b == state else '-'} {rate}" for a, b, rate in flows if state in (a, b)]
        for state in states
    }
    ranges = {
        "b": (0.3, 0.9) if "N" in incidence else (0.002, 0.01),
        "Lambda": (1, 5),
        "Pi": (1, 5),
    }
    ranges |= {"a": (0.01, 0.1), "c": (0.002, 0.01), "mu": (0.01, 0.05)}
    used = dict.fromkeys(findall(NAME, " ".join(rate for _, _, rate in flows)))
    parameters = {
        name: f"{rng.uniform(*ranges.get(name, (0.05, 0.5))):.3g}"
        for name in used
        if name not in (*states, "N")
    }
    printed = rng.choice(("series", "series", "derivatives", "table", "table", "table"))
    name = rng.choice({"series": SERIES_METHODS, "table": TABLE_METHODS}.get(printed, ["taylor"]))
    spacing = Fraction(
        rng.choice(["0.1", "0.2"] if name in SERIES_METHODS else ["0.2", "0.5", "2"])
    )
    order = {"nhpm": None, "pade": 2, "tam": 3, "vim": 3}.get(name, rng.randint(3, 6))
    method = (
        MethodSpec(name, order) if name in SERIES_METHODS else MethodSpec(name, step=spacing / 2)
    )
    return Draft(
        terms,
        parameters,
        {
            state: str(rng.randint(60, 200) if state in "SU" else rng.randint(3, 40))
            for state in states
        },
        printed,
        MethodSpec(name) if name == "reference" else methods.checked(method),
        states if rng.random() < 0.8 else [rng.choice(states)],
        [spacing * k for k in range(rng.randint(0, 1), rng.randint(6, 11))],
        rng.randint(4, 10),
        {"N": " + ".join(humans)} if "N" in incidence else {},
    )


def generated_with_switches(rng: random.Random) -> Draft:
    """A table of a model with a lockdown, a short pulse, a cascade or a threshold, or several."""
    draft = generated(rng)
    draft.printed, draft.times = "table", [Fraction(2 * k) for k in range(rng.randint(8, 16))]
    draft.method = rng.choice([*[MethodSpec("reference")] * 3, MethodSpec("rk4", step=Fraction(1))])
    draft.terms = {s: [t.replace("b*", "m*b*") for t in own] for s, own in draft.terms.items()}
    draft.switched = {"m": "1", "alarm": "0"}
    kinds = rng.sample(["lockdown", "pulse", "cascade", "threshold"], rng.choice((1, 1, 2, 3)))

    def day() -> float:
        return round(rng.uniform(1, 12), 1)

    if "lockdown" in kinds:
        draft.switches.append({"when": f"t >= {day()}", "set": {"m": "m/2"}})
    if "pulse" in kinds:
        start, width = day(), rng.choice((1, 0.1))
        draft.terms["S"].append(
            f"- piecewise({0.3 / width:g}, {start} < t < {start} + {width}, 0)*S"
        )
    if "cascade" in kinds:
        draft.switches.append({"when": "alarm > 0", "set": {"I": "I/2"}})
        draft.switches.append({"when": f"t > {day()}", "set": {"alarm": "1"}})
    if "threshold" in kinds:
        draft.switches.append({"when": f"R > {int(draft.initial['R']) + 10}", "set": {"m": "m/3"}})
    return draft


# Each of these edits a draft, and returns what a cause must say to name the slip.


def _some_term(draft: Draft, rng: random.Random) -> tuple[str, int, str]:
    state = rng.choice([state for state, terms in draft.terms.items() if terms])
    index = rng.randrange(len(draft.terms[state]))
    return state, index, to_text(parse(draft.terms[state][index][2:]))


def term_dropped(draft: Draft, rng: random.Random) -> list[str]:
    state, index, text = _some_term(draft, rng)
    del draft.terms[state][index]
    return [f"term {text} is dropped from the equation of {state}"]


def wrong_sign(draft: Draft, rng: random.Random) -> list[str]:
    state, index, text = _some_term(draft, rng)
    term = draft.terms[state][index]
    draft.terms[state][index] = "+-"[term[0] == "+"] + term[1:]
    return [f"term {text} has the opposite sign in the equation of {state}"]


def parameter_zero(draft: Draft, rng: random.Random) -> list[str]:
    name = rng.choice(list(draft.parameters))
    draft.parameters[name] = "0"
    return [f"{name} is zero"]


def _renamed(draft: Draft, state: str, new: dict[str, str]) -> None:
    draft.terms[state] = [sub(NAME, lambda m: new.get(m[0], m[0]), t) for t in draft.terms[state]]


def _some_equation(draft: Draft, rng: random.Random, among: dict, count: int) -> tuple[str, list]:
    used = {s: sorted({*findall(NAME, " ".join(t))} & {*among}) for s, t in draft.terms.items()}
    state = rng.choice([state for state, names in used.items() if len(names) >= count])
    return state, rng.sample(used[state], count)


def parameter_replaced(draft: Draft, rng: random.Random) -> list[str]:
    state, (old,) = _some_equation(draft, rng, draft.parameters, 1)
    new = rng.choice([name for name in draft.parameters if name != old])
    _renamed(draft, state, {old: new})
    return [f"{old} is replaced by {new} in the equation of {state}"]


def parameters_swapped(draft: Draft, rng: random.Random) -> list[str]:
    a, b = rng.sample(list(draft.parameters), 2)
    draft.parameters |= {a: draft.parameters[b], b: draft.parameters[a]}
    return [f"{a} and {b} are swapped", f"{b} and {a} are swapped"]


def states_swapped(draft: Draft, rng: random.Random) -> list[str]:
    state, (a, b) = _some_equation(draft, rng, draft.initial, 2)
    _renamed(draft, state, {a: b, b: a})
    return [f"{x} and {y} are swapped in the equation of {state}" for x, y in ((a, b), (b, a))]


def initial_value(draft: Draft, rng: random.Random) -> list[str]:
    state = rng.choice(list(draft.initial))
    old = int(draft.initial[state])
    draft.initial[state] = str(rng.choice([old // 2, 2 * old, old + rng.randint(1, 30)]))
    return [f"{state}(0) is {draft.initial[state]} instead of {old}"]


def in_method(draft: Draft, rng: random.Random) -> list[str]:
    method = draft.method
    if method.name in ("dtm", "taylor") and "Lambda" in draft.parameters:
        draft.method = replace(method, name="dtm_repeated_source")
        return ["source is added at every order"]
    if method.order and (draft.printed == "table" or method.name in ("tam", "vim")):
        draft.method = replace(method, order=method.order - 1)
        used = ("first", "second", "third", "fourth", "fifth")[method.order - 2]
        return [f"the {used} {noun} is used instead of" for noun in ("order", "iterate")]
    if method.name in SERIES_METHODS:
        raise IndexError("no slip in this method")
    spacing = draft.times[1] - draft.times[0]
    draft.method = (
        replace(method, step=spacing) if method.step else MethodSpec("euler", step=spacing)
    )
    return [f"is used with a step of {float(spacing):g}"]


Plant = Callable[[Draft, random.Random], list[str]]
MODEL_SLIPS: tuple[Plant, ...] = (
    *(term_dropped, wrong_sign, parameter_zero, parameter_replaced),
    *(parameters_swapped, states_swapped, initial_value),
)


def printed_numbers(draft: Draft) -> dict[str, list[tuple[str, Fraction]]]:
    """For each state shown, its numbers, each with the text that stands around it."""
    model = draft.model()
    if draft.printed == "table":
        solution = solve_by(model, draft.method, draft.times, 14)
        return {s: [("{}", value.mid) for value in solution.column(s)] for s in draft.shown}
    found = {}
    for state in draft.shown:
        formula = methods.formulas(model, draft.method)[state]
        numbers = found[state] = []
        for opening, terms in (("(", formula.terms), (")/(", formula.denominator)):
            for k, term in enumerate(terms):
                before = opening * bool(formula.denominator) if not k else " + "
                factor = factorial(term.power) if draft.printed == "derivatives" else 1
                numbers.append((f"{before}{{}} t^{term.power}", term.coefficient.mid * factor))
                if term.rate.mid:
                    numbers.append((" exp({} t)", term.rate.mid))
        if formula.denominator:
            numbers[-1] = numbers[-1][0] + ")", numbers[-1][1]
    return found


def typeset(value: Fraction, digits: int) -> str:
    return f"{Decimal(significant(value, digits)):.{digits - 1}e}" if value else f"{0:.{digits}f}"


def audited(stated: Draft, numbers: dict[str, list[tuple[str, Fraction]]]) -> Audit:
    """Write the paper file that states one model and prints these numbers, and audit it."""
    texts = {s: [typeset(value, stated.digits) for _, value in own] for s, own in numbers.items()}
    options = {k: str(v) if isinstance(v, Fraction) else v for k, v in vars(stated.method).items()}
    method = {option: value for option, value in options.items() if value is not None}
    with tempfile.TemporaryDirectory() as folder:
        if stated.printed == "table":
            rows = zip([f"{float(time):g}" for time in stated.times], *texts.values(), strict=True)
            Path(folder, "t.csv").write_text("\n".join(map(",".join, [["t", *texts], *rows])))
            printed = {"table_1": {"kind": "table", "method": method, "file": "t.csv"}}
        elif stated.printed == "series":
            series = {s: "".join(f for f, _ in own).format(*texts[s]) for s, own in numbers.items()}
            printed = {"eq_1": {"kind": "series", "method": method, "series": series}}
        else:
            printed = {
                f"eq_{k}": {
                    "kind": "derivatives",
                    "order": k,
                    "values": {s: texts[s][k] for s in texts},
                }
                for k in range(1, stated.method.order + 1)
            }
        path = Path(folder, "paper.yaml")
        path.write_text(
            yaml.safe_dump({"model": stated.model_section(), "printed": printed}, sort_keys=False)
        )
        return audit_paper(load_paper(path))


@dataclass(frozen=True)
class Outcome:
    slips: list[list[str]]
    stated: Draft
    audit: Audit

    @property
    def differs(self) -> bool:
        return any(claim.verdict == "differs" for claim in self.audit.claims)

    @property
    def said(self) -> list[str]:
        return [text for f in self.audit.findings for text in (f["sentence"], *f["ties"])]

    @property
    def is_named(self) -> bool:
        said = " ".join(self.said)
        return all(any(f" {words}" in f" {said}" for words in slip) for slip in self.slips)

    @property
    def is_reproduced(self) -> bool:
        return self.differs and all(c.cause for c in self.audit.claims if c.verdict == "differs")


def planted(seed: int, count: int, generate: Callable = generated) -> Outcome:
    """A paper in which each of `count` slips changes a printed digit."""
    rng = random.Random(f"{count} planted, {seed}")

    def digits(draft: Draft) -> list[str]:
        own = (n[draft.printed == "derivatives" :] for n in printed_numbers(draft).values())
        return [typeset(value, draft.digits) for numbers in own for _, value in numbers]

    while True:
        stated = generate(rng)
        plants = [rng.choice(MODEL_SLIPS + (in_method,) * (count == 1)) for _ in range(count)]
        drafts, slips = [stated], []
        try:
            for plant in plants:
                drafts.append(copy.deepcopy(drafts[-1]))
                slips.append(plant(drafts[-1], rng))
            if len({tuple(digits(draft)) for draft in drafts}) == len(drafts):
                numbers = printed_numbers(drafts[-1])
                break
        except (EpireproError, IndexError):  # the slip has no place here, or no solution
            continue
    return Outcome(slips, stated, audited(stated, numbers))


def spoilt(seed: int) -> Outcome:
    """A correct paper, but for 1 to 10 numbers that are off by random shares of 0.01% to 100%."""
    rng = random.Random(f"spoilt at random, {seed}")
    while True:
        stated = generated(rng)
        numbers = printed_numbers(stated)
        for _ in range(rng.choice((1, 1, 1, 3, 10))):
            own = numbers[rng.choice(stated.shown)]
            index = rng.randrange(len(own))
            share = rng.choice((-1, 1)) * 10 ** rng.uniform(-4, 0)
            own[index] = own[index][0], own[index][1] * Fraction(1 + share)
        if (outcome := Outcome([], stated, audited(stated, numbers))).differs:
            return outcome


def cpu_seconds(*arguments: object) -> float:
    """The least of five runs of the command."""

    def so_far() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    def once() -> float:
        start = so_far()
        command = [sys.executable, "-m", "epirepro", *map(str, arguments)]
        subprocess.run(command, check=True, capture_output=True)
        return so_far() - start

    return min(once() for _ in range(5))


def print_time_ratios() -> None:
    whole = ROOT / "config" / "papers" / "zika_sterile.yaml"
    paper = yaml.safe_load(whole.read_text(encoding="utf-8"))
    part = {key: paper[key] for key in ("model", "methods")}
    part["printed"] = {"eq_7": paper["printed"]["eq_7"]}
    with tempfile.TemporaryDirectory() as folder:
        series, trivial = Path(folder, "series.yaml"), Path(folder, "decay.yaml")
        series.write_text(yaml.safe_dump(part, sort_keys=False))
        trivial.write_text("model: {equations: {y: -y}, initial: {y: 1}}")
        start, solve = cpu_seconds("--help"), cpu_seconds("solve", trivial, "--times", 1)
        for label, path in (("the nine-state paper", whole), ("its series alone", series)):
            audit = cpu_seconds("audit", path)
            ratios = f"{audit / start:.1f} times `--help`, {audit / solve:.1f} times `solve`"
            print(f"audit of {label}: {audit:.2f} s of CPU, {ratios}")


def rate(label: str, hits: list[bool]) -> None:
    print(
        f"{label}: {sum(hits)} of {len(hits)} ({100 * sum(hits) / max(len(hits), 1):.1f}%)",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=300, help="of single slips")
    parser.add_argument("--misses", action="store_true", help="list the trials that fail")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for count, trials in ((1, options.trials), (2, options.trials // 4), (3, options.trials // 4)):
        outcomes = [planted(seed, count) for seed in range(trials)]
        rate(f"{count} planted, all named", [o.is_named for o in outcomes])
        rate("  of those in which a number differs", [o.is_named for o in outcomes if o.differs])
        rate(
            "  every number that differs is reproduced",
            [o.is_reproduced for o in outcomes if o.differs],
        )
        kinds = Counter((o.stated.printed, o.is_named) for o in outcomes)
        for kind in ("series", "derivatives", "table"):
            rate(f"  named from {kind}", [True] * kinds[kind, True] + [False] * kinds[kind, False])
        for seed, o in enumerate(outcomes if options.misses else ()):
            if not o.is_named:
                print(
                    "   ",
                    seed,
                    o.stated.printed,
                    o.stated.method.name,
                    o.stated.digits,
                    o.stated.shown,
                    o.slips,
                    o.said,
                )
    trials = range(options.trials // 3)
    for count, label in ((1, "1 planted, named"), (0, "correct papers with a `differs`")):
        outcomes = [planted(seed, count, generated_with_switches) for seed in trials]
        rate(f"with switches, {label}", [o.is_named if count else o.differs for o in outcomes])
    rate("correct papers with a `differs`", [planted(s, 0).differs for s in range(options.trials)])
    claims = [claim for seed in range(options.trials) for claim in spoilt(seed).audit.claims]
    rate("spoilt numbers with a cause", [bool(c.cause) for c in claims if c.verdict == "differs"])
    print_time_ratios()


if __name__ == "__main__":
    main()
