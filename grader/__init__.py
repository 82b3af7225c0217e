"""Simplex exercises: generated, solved exactly, and marked step by step."""
