"""Show a question with a student's own numbers, or with others to practise on."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from arraylib.check import judging, keys, report, versions
from arraylib.check.keys import Key

# What the cells that have run have shown, by the number in the question's heading. The heading ""
# is for what stands before the first question. A `question` is the name of a set of numbers.
_prompts: dict[str, dict[str, str]] = defaultdict(dict)  # {text: question}
_keys: dict[str, dict[str, tuple[str, Key]]] = defaultdict(dict)  # {label: (variable, key)}
_on_screen: dict[tuple[str, str], int] = {}  # the version, by heading and question
_rounds: Counter[str] = Counter()  # how often it has been practised


def show_prompt(heading: str, question: str, text: str, namespace: Mapping[str, Any]) -> None:
    """Show the text with the student's own numbers, and remember it for practice."""
    if question not in versions.tables:
        report.show("**Run the cells above first:** they choose this question's numbers.")
        return
    table = versions.tables[question]
    _prompts[heading][text] = question
    version = versions.chosen(question, len(table), namespace)
    _on_screen[heading, question] = version
    is_own = versions.plain_number(namespace.get(versions.STUDENT_NUMBER))
    note = "\n\n*These are your own numbers.*" if is_own else ""
    report.show(versions.filled_in(text.strip(), table, version) + note)


def own_key(label: str, name: str, key: Key, namespace: Mapping[str, Any]) -> tuple[Key, str]:
    """The key of the student's version, and a warning if another version is on the screen."""
    if "versions" not in key:
        return key, ""
    _keys[key["heading"]][label] = name, key  # with all its versions, for `start` to practise on
    version = versions.chosen(key["question"], len(key["versions"]), namespace)
    warning = ""
    # Numbers that several questions share stand before the first heading.
    shared = _on_screen.get(("", key["question"]), versions.STANDARD)
    if _on_screen.get((key["heading"], key["question"]), shared) != version:
        warning = (
            "The question above may not show your own numbers yet. Run the folded cell under its "
            "heading, or choose Run ▸ Run All Cells."
        )
    return keys.version_of(key, version), warning


class Practice:
    """Another version of a question. Nothing that is done with it counts towards the score."""

    def __init__(self, own_keys: list[tuple[str, Key]]) -> None:
        self._keys = own_keys

    def check(self, *answers: Any) -> None:
        """Show whether the answers are right: one for each part whose numbers changed."""
        names = list(dict.fromkeys(name for name, _ in self._keys))
        given = dict(zip(names, answers, strict=False))
        if names and not 0 < len(answers) <= len(names):
            print(f"Give {', then '.join(names)}. Put a list between square brackets.")
            return
        for name, key in self._keys:
            if name in given:
                judging.show(f"{name}, for practice", judging.judge(given[name], key), key)

    def _ipython_display_(self) -> None:
        """Show nothing as a cell's result, since `start` has shown the question."""


def start(heading: str, version: int | None, namespace: Mapping[str, Any]) -> Practice:
    """Show the next version of a question, or the one asked for, and return its check."""
    question = next((key["question"] for _, key in _keys.get(heading, {}).values()), "")
    if question not in versions.tables:
        ready = ", ".join(_keys) or "none"
        print(
            f"Question {heading} has no other numbers, or its cells have not run yet. "
            f"Questions that are ready: {ready}."
        )
        return Practice([])
    table = versions.tables[question]
    own = versions.chosen(question, len(table), namespace)
    # The versions after the student's own, wrapping round. Their own, if there is no other.
    others = [k % len(table) for k in range(own + 1, own + len(table))] or [own]
    _rounds[heading] += 1
    turn = _rounds[heading] if version is None else int(version)
    place = (turn - 1) % len(others)
    chosen = others[place]
    own_keys = [(name, keys.version_of(key, chosen)) for name, key in _keys[heading].values()]
    shown = _prompts[""] | _prompts[heading]
    prompts = [text for text in shown if shown[text] == question]
    texts = [versions.filled_in(text.strip(), table, chosen) for text in prompts]
    names = ", ".join(dict.fromkeys(name for name, _ in own_keys))
    title = f"**Question {heading}, practice version {place + 1}.**"
    advice = "*The rest is as above. If you called this `again`, check your answer in a new cell:*"
    report.show("\n\n".join([title, *texts, f"{advice} `again.check({names})`"]))
    return Practice(own_keys)
