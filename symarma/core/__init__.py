"""Errors, limits, numbers, precision and polynomial helpers."""
