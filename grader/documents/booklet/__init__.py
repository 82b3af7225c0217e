"""Answer booklets: where each box is printed, and how filled boxes become a sheet."""
