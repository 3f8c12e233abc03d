"""Names in files and arguments, where the locale is not UTF-8, as under cron or in a container.

Python then decodes them as ASCII or a code page, although nearly all of them are UTF-8.
"""

import os


def from_system(text: str, code_page: str = "") -> str:
    """A file's name or an argument, as it was meant. `code_page` is for one that is not UTF-8."""
    try:
        return os.fsencode(text).decode()
    except UnicodeDecodeError:
        if code_page:
            return os.fsencode(text).decode(code_page, errors="replace")
    except UnicodeEncodeError:
        pass  # It came from a zip, and is text already.
    return text.encode(errors="replace").decode()


def for_system(name: str) -> str:
    """What to call a file so that its name is stored as UTF-8, which a page's links expect."""
    return os.fsdecode(name.encode(errors="replace"))
