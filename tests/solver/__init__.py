"""Tests of `tasep_algebra.solver`."""
