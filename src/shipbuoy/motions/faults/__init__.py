"""Finding and mending the faults of a window's signals. Each fault found gives a note."""
