"""The root of every error that a user can cause and mend."""


class TtsError(Exception):
    """Its message is one line that names the cause and the remedy."""


def missing_extra(feature: str, extra: str) -> TtsError:
    return TtsError(
        f"{feature} needs the '{extra}' extra; run pip install \".[{extra}]\" in the checkout"
    )
