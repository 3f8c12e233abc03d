"""Which exercises a notebook answers, and in which edition. The file's name plays no part."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from arraycourse.exercise_format import (
    SOLUTION,
    Role,
    has_region,
    plain_text,
    read_id_lines,
    read_prompts,
    read_stamp_line,
)
from arraycourse.grade.results import Guess, Refusal, Ungradable
from arraycourse.grade.take_in.exercise import Exercise
from arraycourse.grade.take_in.notebook import Notebook
from arraycourse.prose import wording


@dataclass(frozen=True)
class Sheet:
    """One exercise within a notebook."""

    notebook: Notebook
    exercise: Exercise
    guesses: tuple[Guess, ...] = ()


def sheets(notebook: Notebook, exercises: list[Exercise]) -> list[Sheet | Ungradable]:
    """The exercises in a notebook, or why one is not known. Pasted cells can make a second."""
    found: list[Sheet | Ungradable] = []
    for section in _sections(notebook):
        try:
            found.append(_identify(section, exercises))
        except Ungradable as error:
            found.append(error)
    known = list({s.exercise.fingerprint: s for s in found if isinstance(s, Sheet)}.values())
    refusals = [error for error in found if isinstance(error, Ungradable)]
    if not refusals:  # An unknown exercise may well share its ids with one of ours.
        known += _unstamped(notebook, known, exercises)
    if len(known) > 1:
        names = " and ".join(sheet.exercise.name for sheet in known)
        guess = Guess("shares its notebook", f"One notebook holds {names}. Each has a row.")
        known = [replace(sheet, guesses=(*sheet.guesses, guess)) for sheet in known]
    return [*known, *refusals]


def _sections(notebook: Notebook) -> Iterator[Notebook]:
    """The notebook once for each stamp in it, with the cells under other stamps set apart."""
    stamps = [read_stamp_line(cell.source) for cell in notebook.cells]
    distinct = list(dict.fromkeys(filter(None, stamps)))
    if len(distinct) < 2:
        yield notebook
        return
    owners, current = [], distinct[0]
    for stamp in stamps:
        owners.append(current := stamp or current)
    for name, version in distinct:
        own = frozenset(place for place, owner in enumerate(owners) if owner == (name, version))
        yield replace(notebook, own=own).stamped(name, version)


def _ids(notebook: Notebook) -> set[str]:
    return {name for cell in notebook.cells for name in cell.ids}


def _texts(notebook: Notebook) -> set[str]:
    return {plain_text(cell.source) for cell in notebook.cells}


def _question_ids(exercise: Exercise) -> set[str]:
    return {part.grade_id for part in exercise.parts if part.role in (Role.ANSWER, Role.TEST)}


def _identify(notebook: Notebook, exercises: list[Exercise]) -> Sheet:
    """Its exercise: by the stamp, or else the one with most of its ids and text."""
    # The version is a hash of the questions, so it still holds when a solution has been renamed.
    exact = [e for e in exercises if e.version == notebook.version]
    named = [e for e in exercises if e.name == notebook.exercise]
    if exact:
        return Sheet(notebook, next((e for e in exact if e in named), exact[0]))
    if notebook.exercise and not named:
        reason = (
            f"The notebook answers {notebook.exercise}, which is not among the solutions. "
            "Give --solutions the folder that holds it."
        )
        raise Ungradable(Refusal.UNKNOWN_EXERCISE, reason)

    ids, texts = _ids(notebook), _texts(notebook)

    def given(exercise: Exercise) -> set[str]:
        return {part.released for part in exercise.parts} - {""}

    def reads_alike(exercise: Exercise) -> bool:
        return len(given(exercise) & texts) > len(given(exercise)) / 2

    def evidence(exercise: Exercise) -> tuple[int, int]:
        questions = _question_ids(exercise)
        return len(questions & ids) + len(given(exercise) & texts), -len(questions - ids)

    fitting = named or [e for e in exercises if _question_ids(e) & ids or reads_alike(e)]
    if not fitting:
        reason = "The notebook has no cell of any exercise among the solutions."
        raise Ungradable(Refusal.UNKNOWN_EXERCISE, reason)
    best = max(fitting, key=evidence)
    tied = dict.fromkeys(e.name for e in fitting if evidence(e) == evidence(best))
    if len(tied) > 1:
        reason = f"The notebook fits {' and '.join(tied)} equally well."
        raise Ungradable(Refusal.UNKNOWN_EXERCISE, reason)
    # A copy that has lost its stamp, but not its first lines, may be of any version too.
    is_released = any(read_id_lines(cell.source) for cell in notebook.cells)
    if (notebook.version or is_released) and not _has_the_questions(notebook, best):
        reason = (
            f"The notebook's questions are not quite those of {best.name}. "
            "Give --solutions the solutions that the notebook was made from."
        )
        return Sheet(notebook, best, (Guess("other version", reason),))
    if not named and not reads_alike(best):
        reason = f"Little of its text is that of {best.name}: it was known by its cells' names."
        return Sheet(notebook, best, (Guess("guessed exercise", reason),))
    return Sheet(notebook, best)


def _has_the_questions(notebook: Notebook, exercise: Exercise) -> bool:
    """Whether it asks all that the exercise does. Tests and points may have been mended since."""
    asked = {part.released for part in exercise.parts if "check.given(" in part.released}
    for part in exercise.parts:
        if part.role is Role.PROSE:
            is_answer = has_region(part.source, SOLUTION) or (part.is_by_hand and not part.is_task)
            asked |= wording(part.released if is_answer else part.source)
    sources = [cell.source for cell in notebook.cells]
    sources += [prompt for source in sources for prompt in read_prompts(source)]
    shown = _texts(notebook).union([""], *map(wording, sources))
    return asked <= shown and _question_ids(exercise) <= _ids(notebook)


def _unstamped(notebook: Notebook, known: list[Sheet], exercises: list[Exercise]) -> list[Sheet]:
    """Further exercises, whose questions were pasted in without the cell that has the stamp."""
    unexplained, texts = _ids(notebook), _texts(notebook)

    def evidence(exercise: Exercise) -> tuple[int, int]:
        same_text = sum(part.released in texts for part in exercise.parts if part.released)
        return len(_question_ids(exercise) & unexplained), same_text

    found = list(known)
    while True:
        names = {sheet.exercise.name for sheet in found}
        unexplained.difference_update(*(_question_ids(e) for e in exercises if e.name in names))
        best = max(exercises, key=evidence)
        if not _question_ids(best) & unexplained:
            return found[len(known) :]
        found.append(Sheet(notebook.stamped("", ""), best))
