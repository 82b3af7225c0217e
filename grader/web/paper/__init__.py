"""Work on paper: printing booklets, reading their scans, and confirming cells."""
