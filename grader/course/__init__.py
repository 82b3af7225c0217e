"""Assignments, rosters, builds, batch grading, gradebooks and LMS files."""
