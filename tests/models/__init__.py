"""Tests of `tasep_algebra.models`."""
