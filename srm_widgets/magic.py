"""The `%srm` magic, which `%load_ext srm_widgets` brings."""

from pathlib import Path
from typing import Any

import pandas as pd
from IPython.core.error import UsageError
from IPython.core.magic import no_var_expand

from srm_widgets.architecture.system import Architecture
from srm_widgets.data.records import Record
from srm_widgets.study.study import Study


def register(shell: Any) -> None:
    """Adds the magic to an IPython shell."""

    @no_var_expand
    def srm(line: str) -> Any:
        """Opens the workbench: %srm on its own, or on a variable, a file's path or a data set's name."""
        from srm_widgets.widgets.workbench import Workbench

        word = line.strip()
        if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
            return Workbench(word[1:-1])
        if word not in shell.user_ns:
            return Workbench(word or None)
        value = shell.user_ns[word]
        if not isinstance(value, Study | Record | Architecture | pd.DataFrame | str | Path):
            raise UsageError(
                f"{word} is a {type(value).__name__}. %srm takes a record, a study, a module graph, a DataFrame or a "
                "path. For a file or a data set of that name, put the name in quotes."
            )
        return Workbench(value)

    shell.register_magic_function(srm, "line", "srm")
