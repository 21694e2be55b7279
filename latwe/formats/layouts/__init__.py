"""One small reader for each layout of a file of rules.

A reader takes a sheet and returns the entries in it, or None if the layout is not its own. It
raises an error only for a file that it has recognised, and notes each guess in `sheet.doubts`.
"""
