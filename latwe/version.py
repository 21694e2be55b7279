"""The version of the package, in a file that the build reads without importing anything."""

VERSION = "1.2.0"
