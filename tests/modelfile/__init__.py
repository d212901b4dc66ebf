"""Tests of `tasep_algebra.modelfile`."""
