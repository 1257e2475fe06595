"""Timings and memory. Nothing here is part of the package or its tests."""
