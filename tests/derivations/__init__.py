"""Tests of `tasep_algebra.derivations`."""
