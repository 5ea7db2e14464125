"""Force-align the read sentences, for their pauses, durations and polyphone readings.

The result is cached in build/heard.jsonl, for the fits of polyphones and phrasing.
"""

import json
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from corpora.read_speech import unheard_speakers
from tts_cli.analysis.alignment.aligner import Aligner
from tts_cli.analysis.alignment.frame_stream import extract_frames
from tts_cli.audio.reading import read_mono
from tts_cli.building.corpus.finding import CorpusEntry, find_entries
from tts_cli.errors import TtsError
from tts_cli.files import write_atomically
from tts_cli.language.lexicon import lexicon
from tts_cli.parallel import map_in_order, usable_cores
from tts_cli.text.frontend import read_line
from tts_cli.text.utterance import Syllable, Utterance
from tts_cli.voices import SAMPLE_RATE_HZ
from tts_cli.voices.hsmm.model import FRAME_MS
from tts_cli.voices.hsmm.voice import average_model

_PATH = Path("build/heard.jsonl")
# The aligner ignores tones, so only readings that differ in their phones can be told apart.
_CHOICES = {
    row[0]: row[1:].split()
    for row in (
        "还 hai2 huan2", "长 chang2 zhang3", "行 xing2 hang2", "重 zhong4 chong2", "都 dou1 du1",
        "得 de5 dei3", "地 di4 de5", "了 le5 liao3", "着 zhe5 zhao2 zhuo2", "调 diao4 tiao2",
        "传 chuan2 zhuan4", "藏 cang2 zang4", "朝 chao2 zhao1", "率 lv4 shuai4", "曾 ceng2 zeng1",
        "弹 dan4 tan2", "降 jiang4 xiang2", "盛 sheng4 cheng2", "乐 le4 yue4", "觉 jue2 jiao4",
        "系 xi4 ji4", "单 dan1 shan4", "解 jie3 xie4", "没 mei2 mo4", "差 cha4 chai1",
        "角 jiao3 jue2", "落 luo4 la4", "校 xiao4 jiao4", "省 sheng3 xing3", "参 can1 shen1",
    )
}  # fmt: skip


class AlignedSentence(NamedTuple):
    """One aligned sentence. The lists are by syllable, except `readings`."""

    text: str
    speaker: str
    spoken: list[str]
    offsets: list[int]  # in the text, of its end
    durations_ms: list[float]
    pauses_ms: list[float]  # after it
    readings: list[tuple[int, str, float]]  # an offset, what fits best, and its lead in likelihood


def aligned_sentences(data: Path) -> list[AlignedSentence]:
    if not _PATH.exists():
        entries = [entry for own in unheard_speakers(data).values() for entry in own]
        entries += find_entries([data / "zh-CN"])[0]
        found = filter(None, map_in_order(_align_entry, entries, jobs=usable_cores()))
        _PATH.parent.mkdir(exist_ok=True)
        write_atomically(_PATH, "".join(f"{json.dumps(each)}\n" for each in found))
    return [
        AlignedSentence(*json.loads(line))
        for line in _PATH.read_text(encoding="utf-8").splitlines()
    ]


def _align_entry(entry: CorpusEntry) -> AlignedSentence | None:
    """Return the aligned sentence, or None unless every syllable is found."""
    utterances = list(read_line(entry.text))
    if len(utterances) != 1 or not utterances[0].words:
        return None
    utterance, model = utterances[0], average_model()
    try:
        frames = extract_frames(read_mono(entry.recording, SAMPLE_RATE_HZ, longest_s=60))
    except TtsError:
        return None
    aligner = Aligner(model, frames, [utterance])
    whole = range(len(frames)), range(aligner.count)
    if first := aligner.match(*whole, use_garbage=False):
        aligner.adapt(first, is_final=True)
    match = aligner.match(*whole)
    if not (match and match.is_said.all()):
        return None

    def score(old: Syllable, reading: str) -> float:
        other = Aligner(model, frames, [_with_reading(utterance, old, reading)], aligner.speaker)
        found = other.match(*whole, use_garbage=False)
        return found.score if found else -1e9

    readings = []
    for each in utterance.syllables:
        if choices := _CHOICES.get(lexicon().simplify(entry.text[each.start : each.end])):
            (second, _), (best, reading) = sorted((score(each, one), one) for one in choices)[-2:]
            readings.append((each.start, reading, round(float(best - second), 1)))
    starts, ends = (FRAME_MS * each for each in aligner.syllable_times(match)[1:])
    return AlignedSentence(
        entry.text,
        entry.speaker,
        [each.spoken for each in utterance.syllables],
        [each.end for each in utterance.syllables],
        (ends - starts).tolist(),
        [*(starts[1:] - ends[:-1]).tolist(), 0],
        readings,
    )


def _with_reading(utterance: Utterance, old: Syllable, reading: str) -> Utterance:
    new = replace(old, pinyin=reading, spoken=reading)
    words = (
        replace(word, syllables=tuple(new if each is old else each for each in word.syllables))
        for word in utterance.words
    )
    return replace(utterance, words=tuple(words))


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data: Path) -> None:
    _PATH.unlink(missing_ok=True)
    print(f"{len(aligned_sentences(data))} sentences were fully aligned")


if __name__ == "__main__":
    main()
