"""Satellite constellations, interference and real waveforms over whole passes.

`run` simulates a scenario and `ber` a bench. `passes`, `budget`, `coverage` and `check` ask a
scenario one question each, and `open` reads a result folder. The models by themselves are in
`passband.physics`.

>>> import passband
>>> result = passband.run("scenarios/ka-leo.toml", set={"time.step": "10 min"})
>>> result["links"].num_rows
6
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from . import _native
from ._answers import Budget, BudgetLine, Check
from ._commands import ber, budget, check, coverage, open, passes, run
from ._errors import Error, InputError, ModelWarning
from ._result import Report, Result

if TYPE_CHECKING:
    from . import physics
else:
    # NumPy and Arrow are loaded where they are first needed, so that the command starts at once.
    def __getattr__(name: str) -> ModuleType:
        if name == "physics":
            return import_module(".physics", __name__)
        raise AttributeError(f"module 'passband' has no attribute {name!r}")


__version__: str = _native.VERSION
__all__ = [
    "Budget",
    "BudgetLine",
    "Check",
    "Error",
    "InputError",
    "ModelWarning",
    "Report",
    "Result",
    "ber",
    "budget",
    "check",
    "coverage",
    "open",
    "passes",
    "physics",
    "run",
]
