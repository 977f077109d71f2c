"""Models as data: expressions, their arithmetic, and the Taylor recurrences."""
