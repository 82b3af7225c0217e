"""Jinja templates for documents."""
