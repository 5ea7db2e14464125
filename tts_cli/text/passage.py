"""Text that keeps each character's offsets in the original input."""

from collections.abc import Iterable, Sequence

from tts_cli.text.tokens import Span


class Passage:
    __slots__ = ("ends", "starts", "text")

    def __init__(self, text: str, starts: Sequence[int], ends: Sequence[int]) -> None:
        self.text = text
        self.starts = starts
        self.ends = ends  # not always start + 1: "&amp;" is one character

    @classmethod
    def at(cls, text: str, offset: int) -> "Passage":
        end = offset + len(text)
        return cls(text, range(offset, end), range(offset + 1, end + 1))

    @classmethod
    def replacing(cls, text: str, span: Span) -> "Passage":
        """Return a passage whose characters all map to the whole of `span`."""
        return cls(text, [span[0]] * len(text), [span[1]] * len(text))

    def span(self, start: int, end: int) -> Span:
        return self.starts[start], self.ends[end - 1]

    def spans(self, start: int, end: int) -> list[Span]:
        return list(zip(self.starts[start:end], self.ends[start:end], strict=True))

    def part(self, start: int, end: int) -> "Passage":
        return Passage(self.text[start:end], self.starts[start:end], self.ends[start:end])

    def without(self, cuts: Iterable[Span]) -> "Passage":
        removed = {index for start, end in cuts for index in range(start, end)}
        if not removed:
            return self
        kept = [index for index in range(len(self.text)) if index not in removed]
        return Passage(
            "".join([self.text[index] for index in kept]),
            [self.starts[index] for index in kept],
            [self.ends[index] for index in kept],
        )


def concatenate(passages: Sequence[Passage]) -> Passage:
    return Passage(
        "".join([passage.text for passage in passages]),
        [start for passage in passages for start in passage.starts],
        [end for passage in passages for end in passage.ends],
    )
