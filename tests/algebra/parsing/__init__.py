"""Tests of `tasep_algebra.algebra.parsing`."""
