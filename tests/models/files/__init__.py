"""Tests of `tasep_algebra.models.files`."""
