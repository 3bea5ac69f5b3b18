"""Finds models by name, and lists them."""

from collections.abc import Iterable
from typing import TypeAlias

import pandas as pd

from srm_widgets._text import unknown
from srm_widgets.charts import palette
from srm_widgets.models.aliases import ALIASES, Alias, folded
from srm_widgets.models.base import REGISTRY, Model

ModelLike: TypeAlias = str | Model | type[Model]

# There are more models than colours that everyone can tell apart, so these are sure to differ.
_MOST_COMPARED = ("goel_okumoto", "weibull", "musa_okumoto", "delayed_s", "jelinski_moranda", "gamma", "inflection_s")


def resolve(model: ModelLike, covariates: Iterable[str] | None = None) -> Model:
    """The model for a name, a class or an instance, with these covariates if any are named."""
    if covariates is not None:
        return resolve(model).using(covariates)
    if isinstance(model, str):
        if model not in REGISTRY:
            raise ValueError(_no_such_model(model))
        return REGISTRY[model]
    if isinstance(model, type) and issubclass(model, Model):
        model = model()
    if not isinstance(model, Model):
        raise TypeError(f"Expected a model's name, such as 'goel_okumoto', or a Model, not {type(model).__name__}.")
    if not hasattr(model, "name"):
        raise TypeError(f"Give the class {type(model).__name__} a `name`, such as name = 'my_model'.")
    return model


def _no_such_model(name: str) -> str:
    if aliases := [alias for alias in ALIASES if alias.answers_to(name)]:
        hints = (f"For {alias.name}, use {alias.model!r}{alias.how}." for alias in aliases)
        return f"There is no model {name!r}. {' '.join(hints)}"
    return unknown("model", name, REGISTRY)


def find(words: str, models: Iterable[Model]) -> list[Alias]:
    """The models that a search turns up, each once: first by name, then by a near miss, then by what they assume."""
    offered, wanted = {model.name: model for model in models}, folded(words).split()
    entries = [Alias(model.title, name) for name, model in offered.items()]
    entries += [alias for alias in ALIASES if alias.model in offered]

    def holds(*texts: str) -> bool:
        return all(f" {word}" in f" {folded(' '.join(texts))}" for word in wanted)

    found = [entry for entry in entries if holds(entry.name)]
    found.sort(key=lambda entry: folded(entry.name) != folded(words))
    found += [entry for entry in entries if entry.answers_to(words)]
    found += [Alias(m.title, name) for name, m in offered.items() if holds(name, m.family, m.source, m.assumptions)]
    firsts: dict[str, Alias] = {}
    for entry in found if wanted else ():
        firsts.setdefault(entry.model, entry)
    return list(firsts.values())


def resolve_all(models: ModelLike | Iterable[ModelLike]) -> tuple[Model, ...]:
    """One model or several, each once."""
    return tuple(dict.fromkeys(map(resolve, [models] if isinstance(models, str | Model | type) else models)))


def rank(model: Model) -> int:
    """The model's place among all models, which gives it its colour."""
    return list(dict.fromkeys([*_MOST_COMPARED, *REGISTRY])).index(model.name)


def colours(models: Iterable[Model]) -> list[str]:
    """For models that are on show together. The first keeps its own."""
    return palette.distinct(map(rank, models))


def catalog() -> pd.DataFrame:
    """List every model, your own included.

    Returns
    -------
    pandas.DataFrame
        A row for each model, by name, with its parameters, assumptions, source and other
        names.
    """
    rows = {
        name: {
            "title": model.title,
            "family": model.family,
            "parameters": ", ".join(parameter.name for parameter in model.parameters),
            "data": ", ".join(["times"] * model.takes_times + ["counts"] * model.takes_counts),
            "assumptions": model.assumptions,
            "source": model.source,
            "known_as": ", ".join(alias.name for alias in ALIASES if alias.model == name),
        }
        for name, model in REGISTRY.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")
