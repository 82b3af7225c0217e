"""The pages of LTI: launching, registering a platform, and a course's link to its LMS."""
