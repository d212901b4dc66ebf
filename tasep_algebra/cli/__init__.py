"""The command line: arguments, output formats and exit status. No mathematics."""
