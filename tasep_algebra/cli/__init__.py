"""The command line: arguments, output formats and exit status. No mathematics.

Start with `main.py`. `arguments.py` lists the commands and their options.
"""
