"""Marking the revised simplex method, iteration by iteration."""

from grader.marking.revised.labels import is_revised

__all__ = ["is_revised"]
