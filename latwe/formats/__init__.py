"""Reading rules, dual bases and values from files. docs/formats.md lists the layouts."""
