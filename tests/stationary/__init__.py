"""Tests of `tasep_algebra.stationary`."""
