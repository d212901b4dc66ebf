"""Kinetic Monte Carlo, against exact chains."""
