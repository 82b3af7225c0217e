"""Ready assignments and a sample class."""
