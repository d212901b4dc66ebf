"""Tests of `tasep_algebra.representations`."""
