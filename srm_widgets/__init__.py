"""Software reliability modelling inside Jupyter.

>>> import srm_widgets as srm
>>> srm.Workbench(srm.datasets.load("musa_sys1"))
"""

import importlib
from typing import Any

import lazy_loader

from srm_widgets import _printing

__version__ = "0.3.0"

# The public names are listed in __init__.pyi, and each is imported when it is first used. So a script loads no widget
# library, and a first plot comes sooner.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_printing.spare_stdout()


def load_ipython_extension(shell: Any) -> None:
    """Add the magic `%srm` to IPython. `%load_ext srm_widgets` calls this.

    Parameters
    ----------
    shell : InteractiveShell
        The running IPython.
    """
    importlib.import_module(f"{__name__}.magic").register(shell)
