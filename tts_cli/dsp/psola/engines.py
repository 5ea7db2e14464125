"""The pitch-synchronous engines, by the names that users give."""

from tts_cli.dsp.psola import fd_psola, lp_psola, specint, td_psola
from tts_cli.dsp.psola.batches import Engine

ENGINES: dict[str, Engine] = {
    "td-psola": td_psola.add_voiced,
    "fd-psola": fd_psola.add_voiced,
    "lp-psola": lp_psola.add_voiced,
    "specint": specint.add_voiced,
}
