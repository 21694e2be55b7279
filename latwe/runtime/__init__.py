"""What is not mathematics: jobs, polling, limits, the machine, files and vector primitives."""
