"""The neural voice. It plans with the shared prosody tables, but has levels of its own."""

from collections.abc import Sequence
from functools import partial

from tts_cli.options import SpeechOptions
from tts_cli.prosody.plan import Row
from tts_cli.prosody.planner import SpeakerProsody
from tts_cli.reporting import Reporter
from tts_cli.voices.interface import Renderer
from tts_cli.voices.models import ModelVoice
from tts_cli.voices.neural.model_file import read_model
from tts_cli.voices.neural.rendering import render_rows


class NeuralVoice(ModelVoice):
    read_model = staticmethod(read_model)

    def prepare(self, rows: Sequence[Row], options: SpeechOptions, reporter: Reporter) -> Renderer:
        return partial(render_rows, rows, read_model(self.model_for(options.emotion)))

    def prosody(self, emotion: str) -> SpeakerProsody:
        return super().prosody(emotion)._replace(gain_scale=0.0)
