"""The queue backends, one to a file. A file dropped here is found by its name."""
