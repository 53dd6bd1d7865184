"""One module for each benchmark. Its `run` prints tables and returns what it found about the targets."""
