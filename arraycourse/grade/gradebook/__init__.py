"""The way back to the learning platform.

`forms` understands a platform's export, `matching` finds each student's row in it, and `upload`
writes the marks and the feedback.
"""
