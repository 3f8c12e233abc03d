"""Gradescope's export, in which folders are numbered and one file lists their students."""

import base64
import re
from typing import Any

import yaml

from arraycourse.grade.results import Guess, Ungradable
from arraycourse.grade.take_in.platforms import Author, Platform, PlatformNames
from arraycourse.grade.take_in.uploads import Upload
from arraycourse.grade.take_in.which_student import Parts
from arraylib.readers.decoding import NotText, decode

_METADATA = "submission_metadata.yml"
_FOLDER = re.compile(r"submission_\d+")


class _Loader(yaml.BaseLoader):
    """Makes nothing but text, lists and dicts. So 0071 keeps its zeros, and no tag runs code."""


def _binary_text(loader: _Loader, node: Any) -> str:
    return base64.b64decode(node.value).decode(errors="replace")


_Loader.add_constructor("!binary", _binary_text)  # Ruby's form for some names with accents


def is_metadata(upload: Upload) -> bool:
    return upload.parts[-1] == _METADATA


def stated_authors(uploads: list[Upload]) -> dict[Parts, Author]:
    """The author of each file in an export. One who is not listed is named after the folder."""
    authors: dict[Parts, Author] = {}
    for metadata in sorted(filter(is_metadata, uploads), key=lambda upload: len(upload.parts)):
        home = metadata.parts[:-1]
        if metadata.parts in authors or any(map(PlatformNames(home, set()).author, home)):
            continue  # It is among one student's files, and must not put them in another's name.
        submissions = _submissions(metadata)
        for parts in (upload.parts for upload in uploads if upload.parts[:-1][: len(home)] == home):
            name = parts[len(home)]
            if author := _author(name, submissions.get(name)):
                authors[parts] = author
            elif _FOLDER.fullmatch(name):
                reason = f"{metadata.path} is damaged, or names nobody for {name}. Export it again."
                authors[parts] = Author(name, guesses=(Guess("guessed student", reason),))
    return authors


def _submissions(metadata: Upload) -> dict[str, Any]:
    """What the file says about each folder. Empty if it cannot be read."""
    try:
        found = yaml.load(decode(metadata.read()).text, _Loader)
    except (Ungradable, NotText, ValueError, TypeError, RecursionError, yaml.YAMLError):
        return {}
    return found if isinstance(found, dict) else {}


def _author(folder: str, submission: object) -> Author | None:
    """The one student, or the group, who handed in this folder."""
    listed = _field(submission, "submitters")
    members = tuple(filter(None, map(_submitter, listed if isinstance(listed, list) else [])))
    if not members:
        return None
    number = re.search(r"\d{1,18}", folder)
    return Author(
        " & ".join(member.name for member in members),
        lms_id=" & ".join(member.lms_id for member in members if member.lms_id),
        attempt=int(number[0]) if number else 0,  # Uploads are numbered in turn.
        platform=Platform.GRADESCOPE,
        label=folder,
        members=members,
    )


def _submitter(record: object) -> Author | None:
    values = (_field(record, key) for key in ("name", "sid", "email"))
    name, number, email = (" ".join(v.split()) if isinstance(v, str) else "" for v in values)
    if not (name or number or email):
        return None
    identifiers = tuple(filter(None, (number, email)))
    return Author(name or number or email, number or email, identifiers=identifiers)


def _field(record: object, key: str) -> object:
    """The keys are Ruby's symbols, so they begin with a colon."""
    return record.get(f":{key}", record.get(key)) if isinstance(record, dict) else None
