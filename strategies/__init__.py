"""The selection strategies, one to a file. A file dropped here is found by its name."""
