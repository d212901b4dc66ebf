"""Tests of `tasep_algebra.proof`."""
