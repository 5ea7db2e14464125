"""The base class of every error that a user can cause and fix."""


class TtsError(Exception):
    """An error whose message is one line that names the cause and the remedy."""


def missing_extra(feature: str, extra: str) -> TtsError:
    return TtsError(
        f"{feature} needs the '{extra}' extra; run pip install \".[{extra}]\" in the checkout"
    )
