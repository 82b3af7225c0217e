"""Living inside an LMS, as an LTI 1.3 tool.

The roles and scopes are django-lti's. Access tokens and deep links come from PyLTI1p3, which
django-lti wraps. Their models and views are not used: those keep one launch for a whole browser,
accept a launch twice, never take a role away, and call any address.
"""
