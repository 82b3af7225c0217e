"""The Django service: a door onto the same generator, marker and documents as the command line."""
