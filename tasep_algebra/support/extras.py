"""The optional libraries, and what to say if one is missing or broken."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import TypeVar, cast

from tasep_algebra.support.errors import InputError

Function = TypeVar("Function", bound=Callable[..., object])


def require_numeric(what: str) -> None:
    """Raise an InputError unless NumPy, SciPy and Numba are installed. `what` names the job that
    needs them, as in "a simulation".

    Numba is slow to load, so it is not imported yet.
    """
    if any(find_spec(name) is None for name in ("numpy", "scipy", "numba")):
        raise InputError(
            f'{what} needs SciPy and Numba; install the extra: pip install ".[numeric]"'
        )
    require_scipy(what)


def require_scipy(what: str) -> None:
    """Raise an InputError unless NumPy and SciPy can be imported. `what` names the job that needs
    them, as in "a generator".
    """
    if any(find_spec(name) is None for name in ("numpy", "scipy")):
        raise InputError(f'{what} needs SciPy; install the extra: pip install ".[numeric]"')
    for library, module in (("NumPy", "numpy"), ("SciPy", "scipy.sparse.linalg")):
        with _importing(library, what, "numeric"):
            import_module(module)


@contextmanager
def importing_matplotlib() -> Iterator[None]:
    """Guard the block that first imports matplotlib, so that a missing or broken one gets a plain
    message.
    """
    if find_spec("matplotlib") is None:
        raise InputError('pictures need matplotlib; install the extra: pip install ".[plot]"')
    with _importing("NumPy", "a picture", "plot"):
        import_module("numpy")
    with _importing("matplotlib", "a picture", "plot"):
        yield


@contextmanager
def _importing(library: str, what: str, extra: str) -> Iterator[None]:
    """Turn any failure to import a library within the block into an error that says how to mend
    it.
    """
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # a library built for another NumPy fails in many ways
        raise InputError(
            f"{what} needs {library}, which is installed but cannot be imported "
            f'({cause_of(error)}); install the extra again: pip install -U ".[{extra}]"'
        ) from error


def cause_of(error: Exception) -> str:
    """Return the first line of a library's own error message."""
    return str(error).strip().partition("\n")[0] or type(error).__name__


def compiled(function: Function) -> Function:
    """Compile a function with Numba.

    The machine code is kept beside the function's file, or else in the user's cache.
    """
    try:
        return _with_numba(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither can be written, so each process compiles for itself
        return _with_numba(function, nogil=True, error_model="numpy")


def inlined(function: Function) -> Function:
    """Compile a small function with Numba so that it is copied into the compiled functions that
    call it.
    """
    return _with_numba(function, inline="always")


def _with_numba(function: Function, **options: object) -> Function:
    """Wrap a function with Numba's `njit` and these options, or raise an InputError if Numba cannot
    be imported.
    """
    with _importing("Numba", "this calculation", "numeric"):
        from numba import njit
    return cast(Function, njit(**options)(function))
