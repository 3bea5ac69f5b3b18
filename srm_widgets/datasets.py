"""Published failure data, bundled or downloaded, with its credits, and one tracker that is simulated."""

from srm_widgets.data.catalogue import catalog, load, path

__all__ = ["catalog", "load", "path"]
