"""Published failure data, bundled with its credits."""

from srm_widgets.data.catalogue import catalog, load

__all__ = ["catalog", "load"]
