"""Stage 2: run a submission's cells in a process of its own, within limits."""
