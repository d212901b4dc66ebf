"""Spell an option as it is typed on the command line. Lower parts reach this through
`hooks.option`.
"""


def flag(name: str, value: object = None) -> str:
    """Return an option as it is typed on the command line, such as "--detail brief"."""
    return f"--{name}" if value is None else f"--{name} {value}"
