"""Reading and writing files. docs/reference/formats.md says what is read, and by which rules.

One reader serves every kind of file. `reader.load` decodes it (`decoding`), gives it one spelling
(`text`), finds its tables (`lines`, `brackets`), and picks one by the names in `vocabulary`.
`columns` finds the numbers in that table, and the other modules say what they mean. `rules` reads
rules by their headings, once `implied` has supplied those that are missing, and `vectors` picks
among them. `shapes` reads counts and dual bases, and `reals` weights and errors.
"""
