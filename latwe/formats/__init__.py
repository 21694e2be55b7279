"""Reading and writing files. docs/reference/formats.md says what is read, and by which rules.

One reader serves every kind of file. `reader.load` decodes it (`decoding`), gives it one spelling
(`text`), finds its tables (`lines`, `brackets`), and picks one by the names in `vocabulary`.
`columns` finds the numbers in that table. `rules`, `vectors`, `shapes` and `reals` say what they
mean: a rule, the candidates of a screening, counts, a dual basis, weights or errors.
"""
