"""Tests of `tasep_algebra.observables`."""
