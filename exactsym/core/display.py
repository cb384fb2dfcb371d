"""Rich display in notebooks."""

from importlib import import_module


class Displayed:
    """Jupyter shows it with its mathematics and picture."""

    def _repr_html_(self) -> str:
        # Jupyter asks the object itself, so this one call goes up the layers, by name.
        return str(import_module("exactsym.api.notebook").notebook_html(self))
