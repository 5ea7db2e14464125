"""Sentence mood classification by punctuation and cue words."""

from tts_cli.language.tables import word_list
from tts_cli.text.tokens import Token
from tts_cli.text.utterance import Boundary, Mood


def find_mood(tokens: list[Token]) -> Mood:
    start = len(tokens) - 1
    while start and tokens[start - 1].boundary < Boundary.COMMA:
        start -= 1
    clause = "".join([token.text for token in tokens[start:]])
    marks = tokens[-1].trailing
    if clause.endswith("吗") and "！" not in marks:
        return "question"
    if "？" in marks or "?" in marks:
        # A question that its words already mark does not need to rise at the end.
        is_marked = not clause.endswith(("吧", "嘛", "吗")) and _has_question_word(clause)
        return "wh-question" if is_marked else "question"
    if "！" in marks or "!" in marks:
        is_command = clause.startswith(word_list("urging")) or clause.endswith("吧")
        return "command" if is_command or clause.startswith(word_list("request")) else "exclamation"
    return "command" if clause.startswith(word_list("request")) else "statement"


def _has_question_word(clause: str) -> bool:
    triples = zip(clause, clause[1:], clause[2:], strict=False)
    is_choice = any(first == last and middle in "不没" for first, middle, last in triples)
    return is_choice or any(word in clause for word in word_list("question word"))
