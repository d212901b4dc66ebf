"""Tests of `tasep_algebra.weights`."""
