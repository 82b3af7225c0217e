"""An exam on paper: the paper that candidates write on, and the key that markers hold."""
