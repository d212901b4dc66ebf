"""Tests of `tasep_algebra.cli`."""
