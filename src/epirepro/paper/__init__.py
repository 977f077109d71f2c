"""The paper file: reading it, checking it, and what it then holds."""
