"""The numbers that each question had for a student, and doubts that the student saw the same."""

from arraycourse.exercise_format import Role
from arraycourse.grade.results import Guess, OwnNumbers, Result
from arraycourse.grade.run_cells.steps import Event
from arraycourse.grade.take_in.exercise import Exercise, bound_names
from arraycourse.grade.take_in.platforms import Author
from arraylib.check.versions import plain_number


def from_events(events: list[Event], exercise: Exercise) -> OwnNumbers:
    """A question has the numbers that its test used, or else those that its text showed."""
    replies = {step.parts[0]: reply for step, reply in events if step.parts and reply.numbers}
    found = OwnNumbers(student_numbers=sorted({r.student_number for r in replies.values()}))
    listed, names, is_shown = "", set[str](), False
    for index, part in enumerate(exercise.parts):
        reply = replies.get(index)
        if part.role is Role.TEST or part.is_by_hand:
            is_shown = is_shown or any(f"{name}." in part.source for name in names)
            if numbers := reply.numbers if reply else listed if is_shown else "":
                found.by_question[part.grade_id] = numbers
            if reply and reply.fits_standard:
                found.answered_standard.append(part.grade_id)
            is_shown = False
        elif reply:
            listed, names, is_shown = reply.numbers, set(bound_names(part.source)), True
        elif part.role is Role.PROSE and "{{" in part.source:
            is_shown = True
    return found


def doubts(numbers: OwnNumbers, student: str, typed: set[str]) -> list[Guess]:
    """Signs that the student worked with other numbers. `typed` is what the notebook's text has."""
    found = []
    if typed and numbers.student_numbers and typed != set(numbers.student_numbers):
        used = " and ".join(
            f"the numbers for {number}" if number else "the standard numbers"
            for number in numbers.student_numbers
        )
        reason = (
            f"{student} typed the student number {', '.join(sorted(typed))}, and was graded with "
            f"{used}. The number lacks its quotes, or stands below a question."
        )
        found.append(Guess("student number not used", reason))
    if questions := ", ".join(numbers.answered_standard):
        reason = (
            f"{student} has the right answer to the standard numbers in {questions}, which earns "
            "nothing. The student number may have been typed after answering."
        )
        found.append(Guess("answered the standard numbers", reason))
    return found


def note_classmates_number(result: Result, number: str, owner: str) -> None:
    reason = f"{result.student} typed the student number {number}, which is that of {owner}."
    guess = Guess("classmate's number", reason)
    if all(other.label != guess.label for other in result.guesses):
        result.guesses.append(guess)


def compare_with_names(results: list[Result], authors: dict[str, Author]) -> None:
    """Note a typed number by which a classmate's files are named, or which the platform lists."""
    known = {
        name: {plain_number(author.own_name)}
        | {plain_number(text) for member in author.members for text in member.identifiers}
        for name, author in authors.items()
    }
    owners = {number: name for name, own in known.items() for number in own}
    for result in results:
        for number in sorted(result.typed_numbers - known.get(result.student, set())):
            if number in owners:
                note_classmates_number(result, number, owners[number])
