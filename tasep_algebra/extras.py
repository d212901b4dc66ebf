"""The optional libraries, and how to get one that is missing."""

from importlib.util import find_spec

from tasep_algebra.errors import InputError


def require_numeric(what: str) -> None:
    """`what` names the job, as in "a simulation"."""
    if any(find_spec(name) is None for name in ("numpy", "scipy", "numba")):
        raise InputError(
            f'{what} needs SciPy and Numba; install the extra: pip install ".[numeric]"'
        )
