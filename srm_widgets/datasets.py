"""Published failure data, bundled with its credits."""

from srm_widgets.data.datasets import catalog, load

__all__ = ["catalog", "load"]
