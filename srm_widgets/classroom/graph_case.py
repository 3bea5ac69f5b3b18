"""The exercise on a module graph."""

import numpy as np

from srm_widgets.architecture.system import Architecture
from srm_widgets.classroom.case import Case, Task

Transitions = dict[tuple[str, str], float]


def critical_module(rng: np.random.Generator, *, repeats: bool = True) -> Case | None:
    """With `repeats`, users stay on one page for a while, which lets any module but the last be the critical one."""
    names = ["login", "search", "product", "basket", "payment", "receipt"]
    modules = {
        name: {"reliability": round(1 - rng.uniform(0.002, 0.02), 3), "test_cost": int(rng.integers(1, 6))}
        for name in names
    }
    skip, again, back = (round(rng.uniform(*ends), 2) for ends in ((0.1, 0.4), (0.3, 0.7), (0.1, 0.4)))
    forks = {
        "login": ("product", skip, "search"),
        "product": ("search", again, "basket"),
        "basket": ("search", back, "payment"),
    }
    transitions = {("search", "product"): 1.0, ("payment", "receipt"): 1.0}
    for source, (one, chance, other) in forks.items():
        transitions |= {(source, one): chance, (source, other): round(1 - chance, 2)}
    if repeats:
        transitions = _staying(transitions, str(rng.choice(names[:-1])), round(rng.uniform(0.6, 0.85), 2))
    system = Architecture(modules, transitions, "login", "receipt")
    table, plan = system.table(), system.allocate(10)
    slopes, spend = table["sensitivity"].nlargest(2), plan.table["spend"].nlargest(2)
    weakest = table["reliability"].idxmin()
    if slopes.iloc[0] < 1.02 * slopes.iloc[1] or spend.iloc[0] < 1.1 * spend.iloc[1] or weakest == slopes.index[0]:
        return None
    questions = {
        "failure_probability": Task(
            system.failure_probability(),
            "Take the system's reliability from 1.",
            (
                (system.reliability(), "That is the reliability. Take it from 1."),
                (
                    1 - float(np.prod(table["reliability"].to_numpy())),
                    "That visits each module once, but users go round loops.",
                ),
            ),
        ),
        "critical_module": Task(
            slopes.index[0],
            "Rank the modules by sensitivity, and give the first one's name in quotation marks.",
            ((weakest, "That is the least reliable one. Sensitivity is about how often a module is visited."),),
        ),
        "largest_share": Task(
            spend.index[0], "Rank the modules by their share of a budget of 10. The cost of testing counts too."
        ),
        "failure_probability_after": Task(
            1 - plan.after,
            "Rank the modules by their share of a budget of 10, and take the reliability afterwards from 1.",
            ((plan.after, "That is the reliability."),),
        ),
    }
    return Case("The critical module of an invented web shop", questions, system=system, given={"budget": 10})


def _staying(transitions: Transitions, name: str, chance: float) -> Transitions:
    """The transitions with a loop from one module to itself."""
    leaving = {pair: round(each * (1 - chance), 2) for pair, each in transitions.items() if pair[0] == name}
    return transitions | leaving | {(name, name): round(1 - sum(leaving.values()), 2)}
