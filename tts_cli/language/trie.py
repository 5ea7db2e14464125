"""The lexicon as a memory-mapped trie: word frequencies, part-of-speech tags and readings.

Node `n` below 65,536 is the character `chr(n)`. A node's children are consecutive, so a step
down the trie is one `str.find` in the string of all labels.
"""

import mmap
import struct
from itertools import accumulate, pairwise

ROOT_NODES = 0x10000
COST_PER_NAT = 1000
# Traditional text writes 著 for 着. Simplified text has 著 too, but only in words where it is zhu4.
SHARED_FORMS = {"著": ("着", "zhu4"), "乾": ("干", "qian2"), "瞭": ("了", "liao4")}
SHARED_FORMS |= {"沈": ("沉", "shen3"), "彷": ("仿", "pang2"), "藉": ("借", "ji2")}
_SECTIONS = 10
HEADER = struct.Struct(f"=QQ{_SECTIONS}Q")  # time stamp, checksum, section sizes


class Lexicon:
    def __init__(self, content: bytes | mmap.mmap) -> None:
        sizes = HEADER.unpack_from(content)[2:]
        bounds = pairwise(accumulate(sizes, initial=HEADER.size))
        children, offsets, costs, simplified, labels, tags, readings, tag_names, rare, examples = (
            memoryview(content)[start:end] for start, end in bounds
        )
        self.first_child = children.cast("I")
        self.costs = costs.cast("H")  # minus the log probability; 0 for a mere prefix
        self.labels = str(labels, "utf-16")
        self._reading_offsets = offsets.cast("I")
        self._simplified = simplified.cast("H")
        self._tags = tags
        self._readings = readings
        self._tag_names = str(tag_names, "ascii").split()
        self._rare_characters = rare
        self._examples = examples

    def find(self, word: str) -> int:
        """Return the node of a word, or 0."""
        node = ord(word[0])
        if node >= ROOT_NODES:
            return 0
        for character in word[1:]:
            node = self.labels.find(character, self.first_child[node], self.first_child[node + 1])
            if node < 0:
                return 0
        return node if self.costs[node] else 0

    def tag(self, word: str) -> str:
        return self._tag_names[self._tags[self.find(word)]]

    def readings(self, word: str) -> list[str]:
        """Return a word's own syllables, if any, or a character's readings, commonest first."""
        return self.tag_and_readings(word)[1]

    def tag_and_readings(self, word: str) -> tuple[str, list[str]]:
        node = self.find(word)
        if not node and len(word) == 1:
            _, _, rest = bytes(self._rare_characters).partition(word.encode(errors="replace"))
            return "x", [syllable.decode() for syllable in rest.split(maxsplit=1)[:1]]
        spelling = self._readings[self._reading_offsets[node] : self._reading_offsets[node + 1]]
        return self._tag_names[self._tags[node]], str(spelling, "ascii").split()

    def example_of(self, character: str) -> str:
        """Return a word that tells the character from its homophones, or ""."""
        _, _, rest = bytes(self._examples).partition(f" {character}".encode(errors="replace"))
        return rest[:20].partition(b" ")[0].decode()

    def simplify(self, text: str) -> str:
        return text.translate(self._simplified)
