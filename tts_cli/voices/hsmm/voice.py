"""The statistical voice: hidden semi-Markov models (HSMMs) and a mel-cepstral vocoder."""

from collections.abc import Sequence
from functools import partial

from tts_cli.errors import TtsError
from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import Row
from tts_cli.prosody.planner import SpeakerProsody
from tts_cli.reporting import Reporter
from tts_cli.voices.catalog import AVERAGE, find_voice
from tts_cli.voices.hsmm.model import Model
from tts_cli.voices.hsmm.model_file import read_model
from tts_cli.voices.hsmm.prosody import hsmm_prosody
from tts_cli.voices.hsmm.rendering import render_rows
from tts_cli.voices.interface import Renderer
from tts_cli.voices.kinds import KINDS
from tts_cli.voices.models import ModelVoice, shipped_model_path


class HsmmVoice(ModelVoice):
    read_model = staticmethod(read_model)

    def prepare(self, rows: Sequence[Row], options: SpeechOptions, reporter: Reporter) -> Renderer:
        return partial(render_rows, rows, read_model(self.model_for(options.emotion)))

    def prosody(self, emotion: str) -> SpeakerProsody:
        about, usual = self.description, read_model(self.model_for(None))
        own = read_model(self.models[emotion]) if emotion in self.models else None
        return hsmm_prosody(about.low_hz, about.high_hz, usual, own)._replace(pace=about.pace)


def find_hsmm_voice(name: str, purpose: str) -> HsmmVoice:
    """Return the voice, and refuse one of another kind."""
    if not isinstance(voice := find_voice(name), HsmmVoice):
        title = KINDS[voice.description.kind].title
        raise TtsError(f"{name} is {title}, which cannot {purpose}; name a statistical voice")
    return voice


def average_model() -> Model:
    """Return the shipped average voice's model, which is also the forced aligner's."""
    return read_model(shipped_model_path(AVERAGE))
