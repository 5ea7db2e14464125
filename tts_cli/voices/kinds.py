"""The table of the kinds of voice. A kind's code is imported when one of its voices is used."""

from typing import NamedTuple


class Kind(NamedTuple):
    title: str  # for messages
    voice_class: str  # "module:class", a subclass of Voice
    format: int = 4  # of voice.toml; a release that lacks the kind refuses this number
    has_bank: bool = False  # of recordings and pitch marks, which are indexed


SYLLABLES, WORDS, HSMM, NEURAL = "syllables", "words", "hsmm", "neural"
KINDS = {
    SYLLABLES: Kind(
        "a voice of syllables", "tts_cli.voices.concatenative.voice:SyllableVoice", 1, True
    ),
    WORDS: Kind("a voice of words", "tts_cli.voices.concatenative.voice:WordVoice", 3, True),
    HSMM: Kind("a statistical (HSMM) voice", "tts_cli.voices.hsmm.voice:HsmmVoice", 2),
    NEURAL: Kind("a neural voice", "tts_cli.voices.neural.voice:NeuralVoice"),
}
