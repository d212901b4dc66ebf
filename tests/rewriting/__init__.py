"""Tests of `tasep_algebra.rewriting`."""
