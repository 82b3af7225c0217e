"""Exercise kinds, step checks, diagnoses and reports."""
