"""Reliability growth models: the mathematics only, one family a file."""

# Importing a family registers its models. This order is the order of the selector.
# isort: off
from srm_widgets.models import exponential, infinite, gamma, log_time, truncated, change_point  # noqa: F401
from srm_widgets.models import moranda, littlewood_verrall  # noqa: F401
from srm_widgets.models import shanthikumar, hypergeometric, state_space, coverage  # noqa: F401
from srm_widgets.models import cox, effort_relatives, literature  # noqa: F401

# isort: on
from srm_widgets.models.lookup import catalog

__all__ = ["catalog"]
