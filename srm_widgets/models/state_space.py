"""Chang and Leu's state space model: the faults left are Poisson, with a mean that is filtered failure by failure.

Equation numbers are those of Chang and Leu (1998). Stage n is the gap after failure n.
"""

import copy
import math
from collections.abc import Callable, Mapping
from typing import ClassVar, NamedTuple, Self

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.details import Details, Track
from srm_widgets.data.records import FailureTimes, Record
from srm_widgets.models.axes import BY_KIND, Axis, FromZero, Known, Positive, from_zero
from srm_widgets.models.base import Model, Parameter, Point, Terms, checked_draw

_PARAMETERS = (
    Parameter("lambda0", "Initial faults", "count"),
    Parameter("phi", "Hazard per fault", "rate"),
    Parameter("a", "New faults per fix", default=0.0, _axis=from_zero(0.99, ceiling=2.0)),
)
_PRIOR = (
    Parameter("A", "Prior shape", default=1.0, _axis=Positive(lambda size, known: 1.0, span=math.log(100))),
    Parameter(
        "B", "Prior rate", default=0.0, _axis=FromZero(lambda size: 0.1 / size.failures, box=(0.0, 8.0), span=8.0)
    ),
)
_ROOT_GRID = 600
_BATCH_CELLS = 500_000


class Stages(NamedTuple):
    """For each stage, the last being the failure-free tail: its start and length, I₀/Iₙ, and Δₙ."""

    starts: Array
    gaps: Array
    dilution: Array
    growth: Array

    @classmethod
    def of(cls, data: FailureTimes, size: Track | None) -> "Stages":
        starts = np.append(0.0, data.times)
        gaps = np.diff(starts, append=data.end)
        if size is None:
            return cls(starts, gaps, np.ones(len(gaps)), np.zeros(len(gaps)))
        # A change counts from the start of the gap in which it falls.
        first_stage = np.append(0, np.searchsorted(data.times, size.times[1:], side="right"))
        whole, developed = size.values[np.searchsorted(first_stage, np.arange(len(gaps)), side="right") - 1].T
        growth = developed / np.append(size.values[0, 1], developed[:-1]) - 1
        return cls(starts, gaps, size.values[0, 0] / whole, growth)


class ChangLeu(Model):
    """No parameter multiplies the whole rate once fixes or new code add faults, so there is no level."""

    name = "chang_leu"
    title = "Chang-Leu"
    family = "State space"
    level = ""
    takes_counts = False
    methods = ("ml", "ls", "posterior_mean")
    summarises = False
    predicts = "LINEX predictions"
    evolves: ClassVar[bool] = False
    equation = r"N_n \sim \text{Poisson}(\lambda_n) \\ \lambda_n = a + \lambda_{n-1}\,e^{-\varphi T_{n-1}}"
    assumptions = (
        "The number of faults is uncertain, and is updated after each failure. Each fix adds a faults on average. "
        "With a = 0, maximum likelihood gives Goel-Okumoto."
    )
    source = "Chang and Leu (1998)"
    stages: Stages
    method = "ml"

    def on(self, data: Record, method: str) -> Self:
        bound = copy.copy(self)
        bound.stages, bound.method = Stages.of(data.to_times(), self._size(data)), method
        return bound

    @property
    def parameters(self) -> tuple[Parameter, ...]:  # type: ignore[override]
        return (*_PARAMETERS, *_PRIOR) if self.method == "posterior_mean" and not self.evolves else _PARAMETERS

    def input_names(self, method: str | None) -> set[str]:
        return {"a", "A", "B"} if method == "posterior_mean" and not self.evolves else {"a"}

    def _size(self, data: Record) -> Track | None:
        return details_of(data).size if self.evolves else None

    def shape_axes(self) -> dict[str, Axis]:
        exposed, growth = self.stages.gaps @ self.stages.dilution, np.prod(1 + self.stages.growth)
        # Measured from the λ₀ that suits φ, so that the ridge towards no growth lies along one axis.
        faults = Positive(
            lambda size, known: size.failures / growth / -np.expm1(-known["phi"] * exposed), usual=(-3.0, 2.0)
        )
        return {"phi": BY_KIND["rate"], "lambda0": faults} | {each.name: each.axis for each in self.parameters[2:]}

    def held_level(self, fixed: Mapping[str, float], shape: Known) -> Num:
        return np.zeros_like(shape["phi"] * shape["lambda0"])

    def values(self, point: Point) -> dict[str, Num]:
        return dict(point.shape)

    def log_filter(self, shape: Known, stages: Stages | None = None) -> Array:
        """ln λₙ at the start of each stage. The recurrence is linear, so it is solved by running sums."""
        _, gaps, dilution, growth = stages or self.stages
        spent = dilution * gaps
        kept = np.cumsum(np.log1p(growth)) - shape["phi"] * (np.cumsum(spent) - spent)
        n = np.arange(len(gaps))
        added = n * growth + np.max(shape["a"]) * (n > 0)
        own = np.log(shape["lambda0"])
        if added.any():
            own = np.logaddexp(own, np.logaddexp.accumulate(np.log(added) - kept, axis=-1))
        result: Array = kept + own
        return result

    def is_plain(self, shape: Known) -> bool:
        """Whether faults are never added or diluted, which leaves Goel-Okumoto."""
        return not (np.any(shape["a"]) or self.stages.growth.any() or (self.stages.dilution != 1).any())

    def terms(self, data: Record, most: int | None) -> Terms:
        n, sum_of_times = data.n_failures, data.to_times().times.sum()

        def terms(shape: Known) -> tuple[Array, Array]:
            phi, first = shape["phi"], shape["lambda0"]
            if self.is_plain(shape):
                value = np.ravel(n * np.log(first * phi) - phi * sum_of_times + first * np.expm1(-phi * data.end))
            else:
                log_faults, rates = self.log_filter(shape), phi * self.stages.dilution
                hazards = (log_faults + np.log(rates) - rates * self.stages.gaps)[..., :-1]
                value = hazards.sum(axis=-1) + (np.exp(log_faults) * np.expm1(-rates * self.stages.gaps)).sum(axis=-1)
            return value + 1, np.zeros_like(value)  # With no level, u is 0, and the caller takes e⁰ off.

        return terms

    def _course(self, t: Num, point: Point) -> tuple[Num, Num, Num]:
        """The expected failures by t, the faults left then, and the hazard of each, on average over histories."""
        starts, _, dilution, growth = self.stages
        changes = np.flatnonzero((growth != 0) | (np.diff(dilution, prepend=np.nan) != 0))
        seen, left = 0.0, point.shape["lambda0"]
        course: list[Num] = [0.0, 0.0, 0.0]
        for stage, stop in zip(changes, np.append(starts[changes[1:]], starts[-1]), strict=True):
            left, rate = left + growth[stage] * (seen + left), point.shape["phi"] * dilution[stage]
            more, then = _decay(left, rate, np.maximum(t - starts[stage], 0), point.shape["a"])
            course = [
                np.where(t >= starts[stage], *pair) for pair in zip((seen + more, then, rate), course, strict=True)
            ]
            more, left = _decay(left, rate, stop - starts[stage], point.shape["a"])
            seen = seen + more
        return course[0], course[1], course[2]

    def mean(self, t: Num, point: Point) -> Num:
        return self._course(t, point)[0]

    def intensity(self, t: Num, point: Point) -> Num:
        _, left, rate = self._course(t, point)
        return left * rate

    def remaining(self, t: Num, point: Point) -> Num:
        return self._course(t, point)[1]

    def faults_left(self, point: Point, data: Record) -> Num:
        shape = point.shape
        if self.is_plain(shape):
            return shape["lambda0"] * np.exp(-shape["phi"] * data.end)
        last = self._in_batches(shape, lambda part: self.log_filter(part)[:, -1])
        return np.exp(last - self.rate_now(point) * self.stages.gaps[-1])

    def rate_now(self, point: Point) -> Num:
        """φₙ in the last stage."""
        return point.shape["phi"] * self.stages.dilution[-1]

    def ahead(self, wait: Num, point: Point, data: Record) -> tuple[Num, Num]:
        more, left = _decay(self.faults_left(point, data), self.rate_now(point), wait, point.shape["a"])
        return more, left * self.rate_now(point)

    def reliability(self, mission: Num, point: Point, data: Record) -> Num:
        return np.exp(self.faults_left(point, data) * np.expm1(-self.rate_now(point) * mission))

    def mttf(self, point: Point, data: Record) -> Num:
        return 1 / (self.faults_left(point, data) * self.rate_now(point))

    def _stage(self, done: Array, point: Point, data: FailureTimes) -> tuple[Array, Array]:
        stages = Stages.of(data, self._size(data))
        return self.log_filter(point.shape, stages)[done], point.shape["phi"] * stages.dilution[done]

    def gap_hazard(self, done: Array, wait: Array, point: Point, data: FailureTimes) -> tuple[Array, Array]:
        log_faults, rate = self._stage(done, point, data)
        return log_faults + np.log(rate) - rate * wait, -np.exp(log_faults) * np.expm1(-rate * wait)

    def predicted_gap(self, done: Array, point: Point, data: FailureTimes) -> Array:
        log_faults, rate = self._stage(done, point, data)
        return linex(np.exp(log_faults), rate)

    def simulate(self, point: Point, frame: Record, rng: np.random.Generator) -> Record:
        return self.simulate_faults(point, frame, rng)[0]

    def simulate_faults(self, point: Point, frame: Record, rng: np.random.Generator) -> tuple[FailureTimes, Array]:
        """A record, and the true faults in each stage. New code arrives with the first fix after its time."""
        shape, size = point.shape, self._size(frame) or Track(np.zeros(1), np.ones((1, 2)))
        believed, faults = shape["lambda0"], [int(rng.poisson(shape["lambda0"]))]
        times, sizes = [0.0], [size.values[0]]
        while faults[-1] and checked_draw(len(times)):
            rate = shape["phi"] * sizes[0][0] / sizes[-1][0]
            if times[-1] + (gap := rng.exponential(1 / (rate * faults[-1]))) > frame.end:
                break
            times.append(times[-1] + gap)
            sizes.append(size.in_force(times[-1]))
            believed *= math.exp(-rate * gap)
            added = shape["a"] + (len(times) - 1 + believed) * (sizes[-1][1] / sizes[-2][1] - 1)
            believed += added
            faults.append(faults[-1] - 1 + int(rng.poisson(added)))
        record = FailureTimes(times[1:], frame.end)
        if self._size(frame):
            history = Track.of(np.array(times), np.array(sizes)).changes()
            record = labelled(record, details=Details(size=history))
        return record, np.array(faults)

    def _in_batches(self, shape: Known, compute: Callable[[Known], Array]) -> Array:
        """One number for each member, worked out a few members at a time so that memory stays small."""
        first, phi = np.broadcast_arrays(shape["lambda0"], shape["phi"])
        rows = max(1, _BATCH_CELLS // len(self.stages.gaps))
        parts = (
            compute({**shape, "lambda0": first.reshape(-1, 1)[k : k + rows], "phi": phi.reshape(-1, 1)[k : k + rows]})
            for k in range(0, phi.size, rows)
        )
        return np.concatenate(list(parts)).reshape(phi.shape)

    # The paper's own estimates.

    def uses_prior(self, fixed: Mapping[str, float]) -> bool:
        return "A" in fixed and "lambda0" not in fixed and self.is_plain(fixed)

    def roots(self, fixed: Mapping[str, float], first: float) -> list[Point]:
        """Every φ that solves (3.1), (3.2) or (3.3). `first` is λ₀, unless that has a prior."""
        gaps, dilution, ends = self.stages.gaps[:-1], self.stages.dilution[:-1], self.stages.starts[1:]

        def prior_mean(seen: Num, phi: Num, t: Num) -> Num:
            return (seen + fixed["A"]) / (fixed["B"] - np.expm1(-phi * t))

        def excess(shape: Known) -> Array:
            phi = shape["phi"]
            if self.uses_prior(fixed):
                unseen = prior_mean(np.arange(1, len(gaps) + 1), phi, ends) * np.exp(-phi * ends)
            else:
                unseen = np.exp(self.log_filter(shape)[:, :-1] - phi * dilution * gaps)
            result: Array = phi[:, 0] * (np.where(gaps > 0, 1 + unseen, 0) @ (dilution * gaps)) / len(gaps) - 1
            return result

        def at(log_phi: Num) -> Array:
            return self._in_batches({**fixed, "lambda0": first, "phi": np.exp(log_phi)}, excess)

        def point(phi: float) -> Point:
            lambda0 = prior_mean(len(gaps), phi, self.stages.gaps.sum()) if self.uses_prior(fixed) else first
            return Point(0.0, {**fixed, "lambda0": float(lambda0), "phi": phi})

        if "phi" in fixed:
            return [point(fixed["phi"])]
        # Each stage holds at least the fault that ends it, which bounds φ from above.
        top = math.log(len(gaps) / (dilution @ gaps)) + 0.01
        grid = np.linspace(top - max(math.log(first + len(gaps)) + 8, 18), top, _ROOT_GRID)
        crossings = np.flatnonzero(np.diff(at(grid) > 0))
        return [point(math.exp(scipy.optimize.brentq(at, grid[k], grid[k + 1], xtol=1e-13))) for k in crossings]

    def root_likelihood(self, fixed: Mapping[str, float], point: Point) -> float:
        """The log-likelihood by which roots are judged. Where λ₀ has a prior, it is averaged over that."""
        record = FailureTimes(self.stages.starts[1:], self.stages.starts[-1] + self.stages.gaps[-1])
        if not self.uses_prior(fixed):
            return float(np.ravel(self.terms(record, None)(point.shape)[0])[0]) - 1
        n, phi, shape, rate = record.n_failures, point.shape["phi"], fixed["A"], fixed["B"]
        constant = math.lgamma(n + shape) - math.lgamma(shape) + shape * math.log(rate or 1)
        faults = (n + shape) * math.log(rate - math.expm1(-phi * record.end))
        return float(n * math.log(phi) - phi * record.times.sum() - faults + constant)

    def estimate(self, fixed: Mapping[str, float], likeliest: Point) -> Point | None:
        roots = self.roots(fixed, likeliest.shape["lambda0"])
        return max(roots, key=lambda point: self.root_likelihood(fixed, point), default=None)

    def caveat(self, fixed: Mapping[str, float]) -> str | None:
        if self.evolves and self.is_plain({"a": 0}):
            return "The program's size never changes in this record, so this is the basic model. Give a size history."
        if self.method == "posterior_mean" and "lambda0" not in fixed and not self.uses_prior(fixed):
            return "The paper's equation needs a known λ₀ here, so its maximum-likelihood value stands in."
        return None


class ChangLeuEvolving(ChangLeu):
    name = "chang_leu_evolving"
    title = "Chang-Leu (evolving)"
    evolves = True
    equation = (
        r"\varphi_n = \varphi\,I_0/I_n, \quad \ell_n = \lambda_{n-1}\,e^{-\varphi_{n-1} T_{n-1}} \\ "
        r"\lambda_n = a + \ell_n + \Delta_n\,(n + \ell_n)"
    )
    assumptions = (
        "The program grows during the test. New code, a share Δ of the developed code, has as many faults per line as "
        "the old had. In a larger program, of size I, each fault is met less often."
    )

    def refusal(self, data: Record) -> str | None:
        if (size := self._size(data)) and (np.diff(size.values[:, 1]) < 0).any():
            return f"{self.title} assumes that developed code is only ever added, and here its size falls."
        return super().refusal(data)

    def suits(self, data: Record) -> bool:
        return bool(self._size(data)) and super().suits(data)


def linex(faults: Num, rate: Num) -> Array:
    """(2.4), the predicted gap. The printed form loses every digit for few faults, where a series takes over."""
    few = np.minimum(faults, 0.01)
    share = np.where(faults < 0.01, 0.5 - few / 12 + few**3 / 720, 1 / faults - 1 / np.expm1(faults))
    gap: Array = -np.log1p(-share) / rate
    return gap


def _decay(faults: Num, rate: Num, wait: Num, added: Num) -> tuple[Num, Num]:
    """The expected failures in a wait, and the faults then left, when each fix adds some."""
    net = (added - 1) * rate * wait
    return faults * rate * wait * scipy.special.exprel(net), faults * np.exp(net)
