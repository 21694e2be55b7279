"""The vector primitives of each instruction set, and the choice among them at run time."""
