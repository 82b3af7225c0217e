"""Scans of answer booklets, turned into ordinary sheets."""
