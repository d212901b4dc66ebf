"""The commands and their options."""

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from tasep_algebra import __version__
from tasep_algebra.support.errors import InputError, quoted, suggestion

# An expression may start with a minus sign. This mark, which no real argument can hold, hides
# that sign from argparse.
_MARK = "\0"


class _Parser(argparse.ArgumentParser):
    """An argument parser that raises an input error instead of printing its usage and exiting."""

    def error(self, message: str) -> NoReturn:
        """Raise an `InputError` with argparse's message and a pointer to --help."""
        cause = message.replace(_MARK, "").replace(r"\x00", "")
        raise InputError(f"{cause}; see {self.prog} --help")


def _text(argument: str) -> str:
    """Return an argument as the user typed it, without the mark that hid a leading minus sign from
    argparse.
    """
    return argument.removeprefix(_MARK)


def whole_number(argument: str) -> int:
    """Read a command-line argument as a whole number, 0 or more."""
    text = _text(argument).strip()
    if not re.fullmatch("[0-9]{1,100}", text):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number, 0 or more")
    return int(text)


def _option(text: str, metavar: str | None = None, **more: object) -> dict[str, Any]:
    """Return the keywords of `add_argument` for an option with the help `text`. An option with no
    `metavar` is a switch.
    """
    if metavar is None:
        return {"action": "store_true", "help": text}
    return {"type": _text, "metavar": metavar, "help": text, **more}


_OPTIONS = {
    "--q": _option("a rational, or a name for a symbolic q (default 0)", "VALUE"),
    "--algebra": _option("quadratic, DEA or standard", "NAME"),
    "--species": _option("gives X_K and its hat their meaning", "N", type=whole_number),
    "--model": _option("work in a model file, or an example by name", "FILE"),
    "--set": _option(
        "fix parameters of a model, as in a=1,b=2", "NAME=VALUE", action="append", default=[]
    ),
    "--file": _option("read the input from a file, one entry a line", "PATH"),
    "--steps": _option("give the derivation, each step naming its rule"),
    "--detail": _option(
        "of the derivation: compact, brief or full (default); implies --steps", "LEVEL"
    ),
    "--full": _option("do not cut long output"),
    "--certificate": _option("write a certificate, for the command check", "FILE"),
    "--method": _option("the route to take; by default the fastest", "NAME"),
    "--convention": _option(
        "largest-first, hop-left or largest-hole; may be repeated",
        "NAME",
        action="append",
        default=[],
    ),
    "--jobs": _option("the number of processes", "COUNT", type=whole_number, default=1),
    "--spectral": _option("the matrices X_K(x), and their exchange relations"),
    "--for": _option('for every whole n, from 0 or as in "n>=1"', "n", dest="for_all"),
    "--parameter": _option(
        "one more commuting symbol; may be repeated", "NAME", action="append", default=[]
    ),
    "--symmetric": _option("give the Macdonald polynomial P of the shape"),
    "--t": _option("the asymmetry: a rational or an expression (default: a symbol)", "VALUE"),
    "--hat": _option("give the hat matrices"),
    "--degree": _option("the most letters in a slot; 0 means scalars", "K", type=whole_number),
    "--kind": _option("algebra or matrices; by default both", "KIND"),
    "--dimension": _option("the largest size of matrix tried (default 4)", "D", type=whole_number),
    "--special": _option("also look for values of the parameters at which matrices exist"),
    "--classes": _option("give one word from each rotation class"),
    "--digits": _option("give decimals with K certain digits", "K", type=whole_number),
    "--from": _option(
        "on a ring, put a particle of this state at site 1", "STATE", dest="seen_from"
    ),
    "--bond": _option("the bond after site K; on an open chain 0 and L are the ends", "K"),
    "--cumulant": _option(
        "the K-th cumulant of the net number that crosses the bond", "K", type=whole_number
    ),
    "--at": _option("one site only; it may be a letter", "SITE"),
    "--connected": _option("give the joint cumulant of the named sites"),
    "-n": _option("the number of samples", "COUNT", type=whole_number, default=1, dest="count"),
    "--seed": _option("makes the samples repeatable", "S", type=whole_number),
    "--time": _option("for how long each replica is measured; by default as suits the size", "T"),
    "--warmup": _option("for how long each replica runs before it is measured", "T"),
    "--replicas": _option("the number of independent runs (default 32)", "R", type=whole_number),
    "--simulate": _option("add simulated points to a density profile"),
    "--format": _option("text, latex, json, or for tables csv", "FORMAT"),
    "-o": _option("write to a file, in the format of its ending", "FILE", dest="output"),
    "--ascii": _option("print only ASCII characters"),
    "--limit": _option(
        "change a limit, as in steps=1e9", "NAME=VALUE", action="append", default=[]
    ),
}
_OWN_HELP = {
    ("polynomial", "--q"): "the twist: a rational or an expression (default: a symbol)",
    ("polynomial", "--set"): "fix q or t",
    ("draw", "--seed"): "makes a simulation repeatable; the caption gives it",
    ("draw", "--time"): "of a history, or for how long each replica is measured",
    ("simulate", "--q"): "a rational (default 0)",
    ("simulate", "--seed"): "makes the result repeatable; by default one is drawn and reported",
}
_EXPRESSION = (
    "--species --q --algebra --model --set --parameter --file --steps --detail --full --spectral"
)
_WORD = "--q --convention --model --set --file"
_ROUTED = f"{_WORD} --method --digits"

# name: (its job, its positional arguments, its options besides those that all commands take)
COMMANDS = {
    "reduce": ("the normal form of an expression", "EXPR", _EXPRESSION),
    "prove": ("prove or refute an identity", '"LHS = RHS"', f"{_EXPRESSION} --for --certificate"),
    "matrices": (
        "the matrices for N species or of a model, or their hats",
        "N|MODEL",
        "--hat --spectral --q --algebra --model --set --full",
    ),
    "verify": (
        "prove the hat relations; the methods are direct and induction",
        "N|all|MODEL",
        "--method --certificate --q --algebra --model --set --steps --detail --full --jobs "
        "--spectral",
    ),
    "check": ("check a certificate independently", "FILE", ""),
    "hats": ("find hat matrices", "N|MODEL", "--degree --q --algebra --model --set --full"),
    "solve": (
        "from rates alone to a proved ansatz; -o FILE.toml writes it as a model",
        "MODEL",
        "--kind --dimension --special --q --model --set --steps --detail --full --certificate",
    ),
    "confluence": (
        "the overlaps of the rules, and the completed rules",
        "MODEL|ALGEBRA",
        "--q --model --set --full",
    ),
    "weight": (
        "weight, normalization and probability",
        "WORD",
        f"{_ROUTED} --steps --detail --jobs",
    ),
    "distribution": (
        "the weight of every rearrangement",
        "WORD",
        f"{_ROUTED} --classes --full",
    ),
    "correlation": (
        "the probability of a pattern; . is any state",
        "WORD PATTERN",
        f"{_ROUTED} --connected",
    ),
    "current": ("the current of each species", "WORD", f"{_ROUTED} --bond --cumulant"),
    "density": (
        "the probability of each state at each site",
        "WORD",
        f"{_ROUTED} --from --at --full",
    ),
    "series": (
        "the generating function of an open chain's normalization, and a recurrence",
        "MODEL",
        "--q --model --set --steps --detail --full --certificate",
    ),
    "phases": (
        "the currents and bulk densities of a long open chain, phase by phase",
        "MODEL",
        "--q --model --set --digits",
    ),
    "sample": ("exact stationary samples", "WORD", "-n --seed --q --convention --file"),
    "simulate": (
        "densities and currents by Monte Carlo, with errors; it starts from the word",
        "WORD",
        f"{_WORD} --time --warmup --replicas --seed --jobs --bond --full",
    ),
    "polynomial": (
        "the ASEP polynomial of a composition, or the Macdonald polynomial of its shape",
        "PARTS",
        "--symmetric --q --t --set --file --full",
    ),
    "draw": (
        "a picture: queue, ancestors, rewriting, markov, correlation, density, history or phases",
        "KIND WORD|MODEL",
        f"{_WORD} --algebra --classes --from --simulate --time --warmup --replicas --seed --jobs",
    ),
    "examples": (
        "list the example models, or print one; -o FILE.toml copies it out",
        "[NAME]",
        "",
    ),
}


def _overview() -> str:
    """Return the top-level help, with one line for each command."""
    lines = [f"  {name:<13}{job.split(';')[0]}" for name, (job, _, _) in COMMANDS.items()]
    return "\n".join(
        [
            "usage: tasep-algebra COMMAND ... [--help]",
            "\nExact proofs, weights and LaTeX for matrix product states of exclusion processes.",
            "\ncommands:",
            *lines,
            "\nexample: tasep-algebra verify 3 --steps -o proof.tex",
            "exit status: 0 done or proved, 1 refuted, 2 bad input, 3 stopped at a limit",
        ]
    )


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Parse a command and its options. Every option is an attribute of the result, whether the
    command takes it or not.
    """
    if not argv:
        raise InputError(f"a command is missing\n{_overview()}")
    command, *rest = argv
    if command in ("-h", "--help", "help", "--version"):
        print(f"tasep-algebra {__version__}" if command == "--version" else _overview())
        raise SystemExit(0)
    if command not in COMMANDS:
        advice = (
            "; options go after the command"
            if command[:1] == "-"
            else suggestion(command, COMMANDS)
        )
        raise InputError(f"unknown command {quoted(command)}{advice}")
    job, positional, own = COMMANDS[command]
    names = [*own.split(), "--format", "-o", "--ascii", "--limit"]
    usage = f"%(prog)s {positional} [options]"
    parser = _Parser(
        f"tasep-algebra {command}", usage, job[0].upper() + job[1:] + ".", allow_abbrev=False
    )
    parser.add_argument("inputs", nargs="*", type=_text, help=argparse.SUPPRESS)
    parser.set_defaults(command=command)
    for name, settings in _OPTIONS.items():
        if name in names:
            action = parser.add_argument(name, **settings)
            action.help = _OWN_HELP.get((command, name), action.help)
        else:
            parser.set_defaults(**{settings.get("dest", name[2:]): settings.get("default")})

    if _ROUTED in own and {"-h", "--help"} & set(rest):
        from tasep_algebra.observables.routes.catalogue import METHODS

        parser.epilog = f"The methods are {', '.join(METHODS)}."
    marked = []
    for index, argument in enumerate(rest):
        if argument == "--":
            marked += [_MARK + later for later in rest[index + 1 :]]
            break
        option = re.match(r"(--[a-z][-a-z]*)(=|$)|(-[oh]|-n[0-9]*)$", argument)
        if option and (name := option[1] or option[3][:2]) not in (*names, "-h", "--help"):
            advice = "" if name in _OPTIONS else suggestion(name, names)
            raise InputError(f"{command} has no option {name}{advice}")
        marked.append(argument if option else _MARK + argument)
    return parser.parse_intermixed_args(marked)


def assignments(pairs: Sequence[str], option: str) -> dict[str, str]:
    """Read arguments such as "a=1,b=2" into a dictionary from names to values. `option` names the
    option in error messages.
    """
    found = {}
    for pair in (part for given in pairs for part in re.split(",(?=[^,=]*=)", given)):
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise InputError(f"{option} takes NAME=VALUE, not {quoted(pair)}")
        if name in found:
            raise InputError(f"{option} gives {quoted(name)} twice")
        found[name] = value
    return found


def read_limits(pairs: Sequence[str]) -> dict[str, int]:
    """Read the arguments of --limit, such as "steps=1e9", into whole numbers by name."""
    limits = {}
    for name, value in assignments(pairs, "--limit").items():
        match = re.fullmatch("([0-9]{1,30})(?:e([0-9]{1,2}))?", re.sub("[_,]", "", value))
        if match is None:
            raise InputError(f"the limit {quoted(name)} must be a whole number, such as 500 or 1e9")
        limits[name] = int(match[1]) * 10 ** int(match[2] or 0)
    return limits
