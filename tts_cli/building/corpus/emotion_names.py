"""Corpora's emotion labels, mapped to this package's emotions."""

from tts_cli.documents.delimited import fold_text
from tts_cli.options import EMOTIONS

_OTHER_NAMES = {
    "neutral": "normal neutrality 中性 中立 平静",
    "relaxed": "relax calm 放松 轻松",
    "docile": "gentle 温顺 温和",
    "surprised": "surprise 惊奇 惊讶 惊喜",
    "joyful": "joy happy happiness 喜悦 高兴 快乐 开心",
    "contemptuous": "contempt 轻蔑 蔑视",
    "disgusted": "disgust 厌恶",
    "fearful": "fear afraid scared 恐惧 害怕",
    "sad": "sadness 悲伤 伤心 难过",
    "anxious": "anxiety 焦虑",
    "angry": "anger 愤怒 生气",
}
_EMOTION_OF = {
    name: emotion for emotion in EMOTIONS for name in (emotion, *_OTHER_NAMES[emotion].split())
}


def parse_emotion(name: str) -> str | None:
    return _EMOTION_OF.get(fold_text(name).strip(".。"))
