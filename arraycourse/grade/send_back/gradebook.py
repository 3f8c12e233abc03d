"""Fill the marks into the platform's own export, and name the feedback as it wants it."""

import html
import io
import re
import zipfile
from collections import Counter, defaultdict
from pathlib import Path

from arraycourse.errors import CourseError
from arraycourse.grade import spreadsheet
from arraycourse.grade.mark import own_numbers
from arraycourse.grade.mark.by_hand import Work
from arraycourse.grade.results import Guess, Result, UploadReport
from arraycourse.grade.send_back import class_list, columns, exports
from arraycourse.grade.send_back.layout import Column, Person
from arraycourse.grade.send_back.matching import Matcher
from arraycourse.grade.spreadsheet import Spreadsheet
from arraycourse.grade.store import Store
from arraycourse.grade.system_text import from_system
from arraycourse.grade.take_in.platforms import Author, Platform
from arraycourse.grade.take_in.roster import Roster

FOLDER = "upload"


class Gradebook:
    def __init__(
        self,
        sheet: Spreadsheet,
        roster: Roster,
        column: str,
        exercises: list[str],
        out_of: float | None,
    ) -> None:
        """Settle what goes where, so that a fault shows before grading."""
        self._sheet = sheet
        self._layout = exports.find_layout(self._sheet)
        self._matcher = Matcher(self._layout)
        self._out_of = out_of
        self._authors = roster.authors
        self._points = _counted(roster, exercises)
        assignments = [
            author.label.removesuffix(f"_{author.name}")
            for author in self._authors.values()
            if author.platform is Platform.BLACKBOARD
        ]
        found, is_guess = columns.choose_column(self._layout, column, [*assignments, *self._points])
        self._column = found or self._new_column(column or "score")
        self._maxima = {p: self._maximum(self._layout.rows[p.row]) for p in self._layout.people}
        self._students: dict[Person, str] = {}
        self.report = UploadReport(f"{FOLDER}/{from_system(sheet.path.name)}")
        most = out_of or self._column.maximum or sum(self._points.values())
        doubt = " That column is a guess: if it is wrong, give --column." if is_guess else ""
        self.report.remarks = [
            f"{self._layout.platform or 'Class list'}: {' + '.join(self._points)} goes into the "
            f"column {self._column.title!r}, out of {most:g}.{doubt}",
            *sheet.doubts,
        ]
        if self._column.maximum not in (None, most):
            self.report.remarks.append(
                f"Check --out-of: the gradebook says that the column is out of "
                f"{self._column.maximum:g}."
            )

    def has_row_for(self, name: str) -> bool:
        match = self._matcher.match(Author(name), set())
        return bool(match.people) and not match.remark

    def fill(self, works: list[Work]) -> None:
        """Enter the marks. A guessed match is added to that student's results."""
        by_student = defaultdict(list)
        for work in works:
            by_student[work.result.student].append(work)
        lists = self.report.lists
        claims = defaultdict(list)
        rows = {}
        for student, own in by_student.items():
            typed = set().union(*(work.result.typed_numbers for work in own))
            match = self._matcher.match(self._author(student), typed)
            rows[student] = set(match.people)
            for person in match.people:
                claims[person].append(student)
            if match.remark:
                label = "guessed row" if match.people else "no row"
                heading = "Matched by a guess" if match.people else "Matched no row"
                lists[heading].append(f"{student} {match.remark}")
                for work in own:
                    guess = Guess(f"{label} in gradebook", f"{student} {match.remark}.")
                    work.result.guesses.append(guess)
        self._check_student_numbers([work.result for work in works], rows)
        for person in self._layout.people:
            # A PDF beside a notebook is no rival to it.
            graded = [
                s for s in claims[person] if any(w.result.score is not None for w in by_student[s])
            ]
            students = graded or claims[person][:1]
            if len(students) == 1:
                self._students[person] = students[0]
                self._enter(person, by_student[students[0]])
            elif students:
                lists["Left blank"].append(f"{person.shown} fits {' and '.join(students)}")
            else:
                lists["Handed in nothing"].append(person.shown)

    def write(self, store: Store, pages: dict[str, str]) -> None:
        """Write the gradebook and feedback.zip. `pages` names each student's page in the store."""
        rows = self._layout.rows
        for person in self._layout.people:
            for place in self._layout.text_columns:  # A student's name may be a formula.
                if re.match(r"\s*([=@]|[+-].*[^\d\s.,-])", rows[person.row][place]):
                    rows[person.row][place] = spreadsheet.as_text(rows[person.row][place])
        packed = io.BytesIO()
        names = {}
        for person, student in self._students.items():
            if name := self._feedback_name(person, self._author(student), pages[student]):
                names[name] = pages[student]
            else:
                self.report.lists["Send the feedback yourself"].append(student)
        with zipfile.ZipFile(packed, "w") as archive:
            for name, page in names.items():
                # With no time on it, the same feedback makes the same zip.
                entry = zipfile.ZipInfo(name)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, store.read(page), zipfile.ZIP_DEFLATED)
        files = {self.report.file: self._sheet.as_bytes(rows)}
        files |= {f"{FOLDER}/feedback.zip": packed.getvalue()} if names else {}
        store.retire_others(f"{FOLDER}/*", set(files))
        for name, content in files.items():
            store.publish(name, content)

    def _check_student_numbers(self, results: list[Result], rows: dict[str, set[Person]]) -> None:
        """Note each typed number that is not in the row of the student who typed it."""
        typed = [(r, n) for r in results if rows[r.student] for n in sorted(r.typed_numbers)]
        others = [(r, n) for r, n in typed if rows[r.student].isdisjoint(self._matcher.owners(n))]
        # Unless most are found there, the gradebook does not hold the numbers that were asked for.
        holds_numbers = len(others) <= len(typed) / 2
        for result, number in others:
            if len(owners := self._matcher.owners(number)) == 1:
                own_numbers.note_classmates_number(result, number, owners[0].shown)
            elif holds_numbers:
                reason = f"{result.student} typed the student number {number}. Their row lacks it."
                result.guesses.append(Guess("number not in gradebook", reason))

    def _maximum(self, row: list[str]) -> float:
        """What the mark in this row is out of."""
        place = self._column.maximum_place
        own = None if place is None else spreadsheet.number(row[place])
        if place is not None and row[place].strip() and not (own or self._out_of):
            raise CourseError(
                f"{self._sheet.path}: the maximum of {self._column.title!r} is {row[place]!r}, "
                "which is no number above 0. Correct it, or give --out-of."
            )
        return self._out_of or own or self._column.maximum or sum(self._points.values())

    def _author(self, student: str) -> Author:
        return self._authors.get(student, Author(student))  # or else known from by_hand.csv only

    def _new_column(self, title: str) -> Column:
        layout = self._layout
        place = max(map(len, layout.rows))
        for row in layout.rows:
            if len(row) == place:  # An empty line stays empty.
                row.append("")
        if layout.header is not None:
            most = self._out_of or sum(self._points.values())
            heading = f"{title} (out of {most:g})" if title == "score" else title
            layout.rows[layout.header][place] = spreadsheet.as_text(heading)
        return Column(place, title, class_list.maximum_in(title))

    def _enter(self, person: Person, works: list[Work]) -> None:
        """Put one student's mark and comments in their row, or list why it is left as it was."""
        lists, row, column = self.report.lists, self._layout.rows[person.row], self._column
        scored = [work for work in works if work.result.score is not None]
        # A file that could not be read, and was marked by hand, is taken for the one exercise.
        counted = [work for work in scored if work.result.exercise in self._points]
        counted = counted or [work for work in scored if not work.exercise][:1]
        lacking = self._points.keys() - {work.result.exercise for work in counted}
        if counted and not counted[0].exercise:
            lacking = set()
        problems = [f"{w.result.refusal}" for w in works if w.result.score is None and lacking]
        problems += [f"{p.grade_id} is still to mark" for w in counted for p in w.unmarked]
        problems += [held.label for w in counted or works for held in w.result.to_confirm]
        before = row[column.place].strip()
        may_replace = columns.is_unmarked(before) or spreadsheet.number(before) is not None
        if before == "N/A" or not may_replace:
            problems = [f"the gradebook says {before}"]
        if problems or not counted:
            others = f"handed in {', '.join(work.result.exercise for work in works)}"
            lists["Left blank"].append(f"{person.shown}: {'; '.join(problems) or others}")
            return
        for work in (work for work in works if work.result.score is None):
            lists["Marked, but has a file that was not graded"].append(work.result.file)
        if lacking:
            lists["Counted as 0"].append(f"{person.shown} lacks {', '.join(sorted(lacking))}")
        own = {w.exercise.name: w.exercise.all_points for w in counted if w.exercise}
        possible = sum((self._points | own).values())
        share = sum(work.result.score or 0 for work in counted) / (possible or 1)
        if share > 1 and self._layout.platform is Platform.MOODLE:
            lists["Cut to the maximum, above which Moodle skips a mark"].append(person.shown)
            share = 1
        mark = round(share * self._maxima[person], 2)
        if spreadsheet.number(before) not in (None, mark):
            lists["Mark replaced"].append(f"{person.shown} had {before}")
        row[column.place] = f"{mark:.10g}".replace(".", self._layout.decimal_mark)
        self.report.filled += 1
        comments = [text for work in counted for text in work.result.comments] + [
            f"{m.title}: {m.comment}" for work in counted for m in work.result.marks if m.comment
        ]
        if comments and self._layout.comment_column is not None:
            # Both platforms show this cell as HTML.
            text = "".join(f"<p>{html.escape(comment)}</p>" for comment in comments)
            row[self._layout.comment_column] = text

    def _feedback_name(self, person: Person, author: Author, page: str) -> str:
        """The name under which the platform wants the page in the zip, or "" if it has none."""
        platform = self._layout.platform
        if platform is Platform.MOODLE:
            # Moodle splits the name at underscores, and goes by the second piece.
            name = re.sub(r'[_<>:"/\\|?*\x00-\x1f]', " ", person.shown).strip(" .~'=")[:50]
            return f"{name or 'Participant'}_{person.lms_id}_assignsubmission_file_/feedback.html"
        if platform is Platform.CANVAS:
            # Canvas wants the number of a file that the student handed in there.
            is_its_own = author.platform is platform and author.attempt
            return f"{author.label}_feedback.html" if is_its_own else ""
        if platform is Platform.BRIGHTSPACE:
            return f"{author.label}/feedback.html" if author.platform is platform else ""
        return Path(page).name


def _counted(roster: Roster, wanted: list[str]) -> dict[str, float]:
    """The points of each exercise in the mark: those `wanted`, or that most students answered."""
    points: dict[str, Counter[float]] = defaultdict(Counter)
    students = defaultdict(set)
    for entry in roster.entries:
        points[entry.exercise.name][entry.exercise.all_points] += 1
        students[entry.exercise.name].add(entry.upload.author.name)
    names = sorted(points)
    if not names:
        raise CourseError(
            "no notebook answers any of the solutions, so there is nothing for the gradebook. "
            "Run without --gradebook to see why, or give --solutions."
        )
    everyone = set().union(*students.values())
    chosen = [name for name in names if len(students[name]) > len(everyone) / 2]
    if wanted:
        fitting = [[name for name in names if name.startswith(start)] for start in wanted]
        chosen = [own[0] for own in fitting] if all(len(own) == 1 for own in fitting) else []
    if not chosen:
        raise CourseError(
            "say which exercise the gradebook's mark is for, with --exercise and one of: "
            + ", ".join(names)
        )
    return {name: points[name].most_common(1)[0][0] for name in chosen}
