"""What the two notebooks call to show their sections.

paper, comparison      a method for each section of a paper's report, and of the front page
results      what the stages stored, or the same computed afresh
comparing    printed numbers beside computed ones
markup       fills the files in `templates`, and shows figures
"""
