"""Slow, plain methods that share no code with the package, for tests to compare it with."""
