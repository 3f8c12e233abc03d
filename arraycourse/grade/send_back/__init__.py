"""Stage 5: put the marks into the learning platform's gradebook.

`exports` and `class_list` find a gradebook's `layout`, `columns` and `matching` find the place of
each mark in it, and `gradebook` writes the marks and packs the feedback.
"""
