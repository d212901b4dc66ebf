"""How a message names an option. The layers below reach this through `hooks.option`."""


def flag(name: str, value: object = None) -> str:
    return f"--{name}" if value is None else f"--{name} {value}"
