"""Tests of `tasep_algebra.api`."""
