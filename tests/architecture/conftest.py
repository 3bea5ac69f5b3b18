import numpy as np
import pytest

import srm_widgets as srm

RELIABILITIES = [0.999, 0.980, 0.990, 0.970, 0.950, 0.995, 0.985, 0.950, 0.975, 0.985]
ONWARD = {
    1: {2: 0.6, 3: 0.2, 4: 0.2},
    2: {3: 0.7, 5: 0.3},
    3: {5: 1},
    4: {5: 0.4, 6: 0.6},
    5: {7: 0.4, 8: 0.6},
    6: {3: 0.3, 7: 0.3, 8: 0.1, 9: 0.3},
    7: {2: 0.5, 9: 0.5},
    8: {4: 0.25, 10: 0.75},
    9: {8: 0.1, 10: 0.9},
}


@pytest.fixture(scope="session")
def ten():
    """An illustration with ten modules, whose check values were computed independently."""
    transitions = {(source, target): p for source, row in ONWARD.items() for target, p in row.items()}
    return srm.Architecture(dict(enumerate(RELIABILITIES, 1)), transitions, entry=1, exit=10)


@pytest.fixture(scope="session")
def walks():
    """Simulated runs through the ten modules, none of which fails."""
    rng, found = np.random.default_rng(1), []
    for _ in range(20_000):
        walk = [1]
        while row := ONWARD.get(walk[-1]):
            walk.append(list(row)[np.searchsorted(np.cumsum(list(row.values())), rng.random())])
        found.append(walk)
    return found


@pytest.fixture(scope="session")
def random_system():
    """Makes a sound graph from a seed, with self-loops, two entries, and an exit that a run may pass through."""

    def make(seed):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(3, 9))
        transitions = {}
        for source in range(n - 1):
            targets = sorted({source + 1, *rng.integers(0, n, 2).tolist()})
            shares = rng.dirichlet(np.full(len(targets), 3)) * (0.7 if source == 1 else 1)
            transitions |= {(source, target): share for target, share in zip(targets, shares, strict=True)}
        modules = {k: {"reliability": rng.uniform(0.6, 0.999), "cost": rng.uniform(0, 9)} for k in range(n)}
        return srm.Architecture(modules, transitions, {0: 0.8, 2: 0.2}, [1, n - 1])

    return make
