"""The pages: what the two notebooks call, and their export to HTML."""
