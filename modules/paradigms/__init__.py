"""Which cells flash together, and in what order. A paradigm does nothing else."""
