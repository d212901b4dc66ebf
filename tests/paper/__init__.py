"""Tests of `tasep_algebra.paper`."""
