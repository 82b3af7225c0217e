"""Training of the model that reads a line of handwriting. See README.md in this folder."""
