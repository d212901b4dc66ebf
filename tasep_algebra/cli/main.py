"""Run a command, and turn whatever happens into a message and an exit status."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from importlib import import_module

from tasep_algebra.cli.arguments import parse_arguments, read_limits
from tasep_algebra.support.errors import InputError, LimitError, Rejected
from tasep_algebra.support.limits import set_limits

INTERNAL_ERROR, INTERRUPTED, PIPE_CLOSED = 4, 130, 141

# Only the module of the chosen command is imported, so that a small job starts at once.
_MODULES = {
    **dict.fromkeys(("reduce", "prove"), "expression_commands"),
    **dict.fromkeys(
        ("matrices", "verify", "check", "hats", "solve", "confluence"), "proof_commands"
    ),
    **dict.fromkeys(("phases", "draw_phases"), "phases_command"),
    "examples": "examples_command",
    "polynomial": "polynomial_command",
    "series": "series_command",
    "simulate": "simulate_command",
}


def _execute(argv: Sequence[str]) -> int:
    """Parse the arguments, run the command, print its output and notes, and return its exit status.
    Errors are left to the caller.
    """
    try:
        with redirect_stdout(io.StringIO()) as help_text:  # argparse ignores a failure to print
            args = parse_arguments(argv)
    except SystemExit as stop:
        _show(help_text.getvalue())
        return int(stop.code or 0)
    from tasep_algebra.cli.output import deliver, prepare, targets
    from tasep_algebra.cli.progress_display import showing_progress
    from tasep_algebra.support.files import reserved_for_output

    prepare(args)
    # Unlike the other pictures, a phase diagram takes a model in place of a word.
    job = "draw_phases" if [args.command, *args.inputs[:1]] == ["draw", "phases"] else args.command
    module = import_module(f"tasep_algebra.cli.{_MODULES.get(job, 'weight_commands')}")
    # A bar would be drawn over what the user is typing.
    typing = "-" in (*args.inputs, args.file) and sys.stdin is not None and sys.stdin.isatty()
    with (
        set_limits(**read_limits(args.limit)),
        reserved_for_output(targets(args)),
        showing_progress(enabled=not typing),
    ):
        result = getattr(module, job)(args)
        text = deliver(result, args)
    if text:
        _show(text + "\n")
    for note in dict.fromkeys(result.notes):
        _tell(f"note: {note}", args.ascii)
    return int(result.status)


def _show(text: str) -> None:
    """Write text to standard output, turning a failure other than a closed pipe into an input
    error.
    """
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def _tell(message: str, ascii_only: bool = False) -> None:
    """Write a message to standard error, ignoring any failure to write it."""
    if ascii_only:
        from tasep_algebra.documents.typeset.as_text import in_ascii

        message = in_ascii(message)
    with suppress(OSError):  # a lost message must not change the job's status
        print(message, file=sys.stderr)


def _unexpected(error: Exception) -> tuple[int, str]:
    """Return the exit status and message for an unforeseen exception, which is a broken library or
    else a fault of the package.
    """
    library = (error.name or "").partition(".")[0] if isinstance(error, ImportError) else ""
    if library not in ("", "tasep_algebra"):
        from tasep_algebra.support.extras import cause_of

        return 2, f"error: {library} cannot be imported ({cause_of(error)}); install it again"
    # Python's own status for an exception is 1, which here would mean "refuted".
    return INTERNAL_ERROR, f"internal error, please report it: {error!r}"


def main(argv: Sequence[str]) -> int:
    """Run the command with these arguments, print any error as a message, and return the exit
    status.
    """
    try:
        return _execute(argv)
    except Rejected as error:
        status, message = 1, str(error)
    except InputError as error:
        status, message = 2, f"error: {error}"
    except LimitError as error:
        status, message = 3, str(error)
    except (MemoryError, RecursionError):
        status, message = 3, "stopped: the work does not fit in memory"
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError as error:
        status, message = 2, f"error: {error}"
    except Exception as error:
        status, message = _unexpected(error)
    _tell(message, "--ascii" in argv)
    return status


def run() -> None:
    """Run the program `tasep-algebra`: prepare the interpreter and its streams, call `main`, and
    exit.
    """
    # The engine makes millions of tuples and no cycles, so frequent collection only costs time.
    gc.set_threshold(1_000_000, 50, 50)
    # A sparse solve adds long vectors, for which the threads of BLAS only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for number, name in enumerate(("stdout", "stderr"), 1):
        if getattr(sys, name) is None:
            # It is closed. This stand-in refuses every write, and no other file can get its number.
            os.dup2(os.open(os.devnull, os.O_RDONLY), number)
            setattr(sys, name, os.fdopen(number, "w", closefd=False))
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = main(sys.argv[1:])
    if status == INTERRUPTED:
        import signal

        # A second Ctrl-C, while Python shuts down, ends it at once and with no traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    for number, stream in enumerate((sys.stdout, sys.stderr), 1):
        try:
            stream.flush()
        except OSError:
            # Python flushes again at exit, and a failure there would replace the status.
            os.dup2(os.open(os.devnull, os.O_WRONLY), number)
    # All output is written, so Python need not search every object for cycles as it shuts down.
    gc.freeze()
    sys.exit(status)
