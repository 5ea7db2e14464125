"""Mandarin speech from recorded syllables.

from tts_cli import Synthesizer
synthesizer = Synthesizer(rate=1.2)
synthesizer.save("你好，世界。", "hello.wav")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tts_cli.dsp.klatt.cascade_parallel import KlattSound, synthesize_klatt
    from tts_cli.errors import TtsError
    from tts_cli.pipeline.stages import Chunk
    from tts_cli.prosody.plan import Plan, Row
    from tts_cli.synthesizer import Synthesizer
    from tts_cli.text.frontend import ReadingOptions

__version__ = "0.4.0"
__all__ = [
    "Chunk",
    "KlattSound",
    "Plan",
    "ReadingOptions",
    "Row",
    "Synthesizer",
    "TtsError",
    "synthesize_klatt",
]

_HOMES = {
    "Chunk": "pipeline.stages",
    "KlattSound": "dsp.klatt.cascade_parallel",
    "Plan": "prosody.plan",
    "ReadingOptions": "text.frontend",
    "Row": "prosody.plan",
    "Synthesizer": "synthesizer",
    "TtsError": "errors",
    "synthesize_klatt": "dsp.klatt.cascade_parallel",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tts_cli' has no attribute {name!r}")
    return getattr(import_module(f"tts_cli.{_HOMES[name]}"), name)
