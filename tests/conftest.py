import os

# Small matrices gain nothing from threads, and the tests already run side by side.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import srm_widgets as srm
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.effort import EffortModel

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def sys1():
    return srm.datasets.load("musa_sys1")


@pytest.fixture(scope="session")
def s1(sys1):
    """Musa's System 1, ending at its last failure, for which check values were computed independently."""
    return sys1.between(0, 88_682)


@pytest.fixture(params=list(REGISTRY))
def model(request):
    """Each bundled model in turn, so that a new one gets the tests that every model passes."""
    return REGISTRY[request.param]


@pytest.fixture
def suited(model):
    """Turns a record into one that the model can take, with made-up coverage, size or effort if it reads those."""

    def suited(data):
        if not model.takes_times:
            data = data.to_counts()
        elif not model.takes_counts:
            data = data.to_times()
        if model.name == "enhanced_nhpp":
            return data.with_details(coverage={0.3 * data.end: 0.6, data.end: 0.8})
        if model.name == "chang_leu_evolving":
            return data.with_details(size={0: 100, 0.2 * data.end: 120})
        if isinstance(model, EffortModel):
            return data.with_details(effort={"work": 1 + np.arange(len(data.ends)) * 7 % 5})
        return data

    return suited


@pytest.fixture(autouse=True)
def _forget_models_defined_by_a_test():
    bundled = dict(REGISTRY)
    yield
    REGISTRY.clear()
    REGISTRY.update(bundled)
