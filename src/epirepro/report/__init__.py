"""What the two notebooks call to show their sections."""
