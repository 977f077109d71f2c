"""Judge what a paper prints, and explain what differs."""
