"""Tests of `tasep_algebra.parsing`."""
