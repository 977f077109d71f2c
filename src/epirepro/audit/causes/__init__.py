"""Find what reproduces the numbers that differ. docs/causes.md has the method."""
