"""The way back to the learning platform.

`exports` and `class_list` read a gradebook into one of the `forms`, `columns` and `matching` find
the place of each mark in it, and `upload` writes the marks and the feedback.
"""
