"""Run with: python -m tests.benchmarks [SECTION ...]"""
