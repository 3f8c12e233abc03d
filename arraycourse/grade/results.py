"""What grading finds out. The words here appear in the output, and are part of its format."""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import StrEnum


class Outcome(StrEnum):
    """How one question ended."""

    PASSED = "passed"
    PARTIAL = "partly right"
    WRONG = "wrong"
    NOT_ATTEMPTED = "not attempted"
    MISSING = "answer missing"
    SYNTAX = "syntax error"
    ERROR = "error"
    EXIT = "exit"
    INPUT = "input"
    ALTERED = "altered checks"
    TIMEOUT = "timeout"
    CRASH = "crash"
    MEMORY = "out of memory"
    OUTPUT = "too much output"
    DISK = "too much disk"
    PROCESSES = "too many processes"
    BY_HAND = "marked by hand"
    UNMARKED = "still to mark"

    @property
    def is_verdict(self) -> bool:
        """Whether the answer itself was judged, with no accident in the way."""
        return self in (self.PASSED, self.PARTIAL, self.WRONG, self.NOT_ATTEMPTED, self.BY_HAND)

    @property
    def is_fatal(self) -> bool:
        """Whether the process that ran the cell is lost."""
        limits = (self.TIMEOUT, self.MEMORY, self.OUTPUT, self.DISK, self.PROCESSES)
        return self is self.CRASH or self in limits


class Refusal(StrEnum):
    """Why a submission has no score at all."""

    NO_NOTEBOOK = "no notebook"
    EMPTY = "empty file"
    TRUNCATED = "truncated file"
    DAMAGED = "damaged file"
    PDF = "PDF, not a notebook"
    HTML = "HTML, not a notebook"
    NOT_A_NOTEBOOK = "not a notebook"
    ENCODING = "unknown encoding"
    TOO_LARGE = "too large"
    UNREADABLE = "unreadable file"
    UNSAFE_PATH = "unsafe path"
    UNKNOWN_EXERCISE = "unknown exercise"
    SOLUTION_FAILS = "solution fails"
    GRADER_ERROR = "grader error"


class Ungradable(Exception):
    """One submission cannot be graded. The rest of the class can."""

    def __init__(self, refusal: Refusal, explanation: str) -> None:
        super().__init__(explanation)
        self.refusal = refusal


@dataclass(frozen=True)
class Guess:
    """Something that the grader could not know for sure. For the instructor's eyes."""

    label: str  # goes into the status
    reason: str


@dataclass
class Mark:
    """One question's result. All of it may be shown to the student."""

    question: str
    title: str
    outcome: Outcome
    score: float
    max_score: float
    hint: str = ""
    notes: list[str] = field(default_factory=list)
    comment: str = ""  # the instructor's


@dataclass
class OwnNumbers:
    """What the student number did to the questions when the notebook was run."""

    by_question: dict[str, str] = field(default_factory=dict)  # as in "count = 16, spacing = 0.5"
    student_numbers: list[str] = field(default_factory=list)  # that chose them; "" for none
    answered_standard: list[str] = field(default_factory=list)  # wrong, but right with no number


@dataclass
class Result:
    """One row of grades.csv."""

    student: str
    file: str
    exercise: str = ""
    version: str = ""
    lms_id: str = ""
    late: bool = False
    refusal: Refusal | None = None
    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    max_score: float | None = None
    guesses: list[Guess] = field(default_factory=list)
    numbers: OwnNumbers = field(default_factory=OwnNumbers)
    typed_numbers: set[str] = field(default_factory=set)  # student numbers, in the notebook's text
    digest: str = ""  # of the file
    #: Scores by hand that were given for another answer. They keep the mark out of the upload.
    to_confirm: list[Guess] = field(default_factory=list)
    # The instructor's own, for the exercise as a whole.
    total_by_hand: float | None = None
    change: float = 0.0
    comments: list[str] = field(default_factory=list)

    @property
    def earned(self) -> float | None:
        """The score before any change such as a late penalty."""
        if self.total_by_hand is not None:
            return self.total_by_hand
        return None if self.refusal else sum(mark.score for mark in self.marks)

    @property
    def score(self) -> float | None:
        return None if self.earned is None else max(self.earned + self.change, 0)

    @property
    def by_hand_notes(self) -> list[str]:
        notes = [] if self.total_by_hand is None else ["The score was given by hand."]
        if self.change:
            notes.append(f"Your instructor changed the {self.earned:.4g} by {self.change:+.4g}.")
        return [*notes, *self.comments]

    @property
    def doubts(self) -> list[Guess]:
        return [*self.to_confirm, *self.guesses]

    @property
    def status(self) -> str:
        problems = [f"{m.outcome} in {m.question}" for m in self.marks if not m.outcome.is_verdict]
        if self.refusal:
            problems = [self.refusal.value]
        return "; ".join([*problems, *dict.fromkeys(g.label for g in self.doubts)]) or "ok"


@dataclass(frozen=True)
class SetAside:
    """A file that was seen and not graded."""

    student: str
    file: str
    exercise: str
    status: str
    reason: str


@dataclass
class UploadReport:
    """What became of each student on the way into the gradebook."""

    file: str
    remarks: list[str] = field(default_factory=list)
    filled: int = 0
    #: Students who need a look, under a heading that says why.
    lists: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
