"""Reading and writing rules, and reading dual bases and values.

docs/reference/formats.md lists the layouts.
`decoding` turns a file into a `Sheet`. `vectors` offers that to each reader of `layouts/` in turn,
and picks one of the rules that come back.
"""
