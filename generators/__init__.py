"""The built-in problem family. Like an instructor's own, it is found through its entry point."""

from generators.family import random_family

__all__ = ["random_family"]
