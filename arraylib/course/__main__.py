"""`python -m arraylib.course` is `arraycourse`, for when its script is not on the PATH."""

from arraylib.course.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
