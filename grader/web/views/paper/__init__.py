"""The pages for work on paper, for staff and for students."""
