import numpy as np
import pytest
from measures import SENTENCE

from tts_cli import Synthesizer, TtsError
from tts_cli.building.banks.script import script_sentences
from tts_cli.options import EMOTIONS
from tts_cli.prosody.shapes import contours_hz


def rows(text, voice="gcin", **options):
    return [row for plan in Synthesizer(voice, **options).plan(text) for row in plan.rows]


def spoken(text, **options):
    return [row for row in rows(text, **options) if row.syllable != "pause"]


def semitones(text, **options):
    return 12 * np.log2(contours_hz(spoken(text, **options)) / 100)


def length_ms(text, **options):
    return sum(row.duration_ms for row in rows(text, **options))


def test_the_pace_is_that_of_running_speech():
    said = [row for text in script_sentences().values() for row in spoken(text)]
    assert 4.3 <= 1000 / np.mean([row.duration_ms for row in said]) <= 5.2


def test_half_third_and_half_fourth_tones_are_inside_phrases():
    assert [row.shape for row in spoken("老师再见，你好。")] == [
        "211",
        "55",
        "53",
        "51",
        "35",
        "214",
    ]


def test_each_tone_has_its_contour():
    _, level, _, rising, _, falling, _, low, _ = semitones("他说他来他去他买书")
    # A first tone must be as level as a real speaker's. By Praat, 279 first tones after voiceless
    # initials, from AISHELL-1's two news readers, span a median of 0.8 and 1.1 semitones, and 2.1
    # and 2.2 at the 90th percentile, which is also their median second tone (2.2 and 2.3).
    assert np.ptp(level) < 2
    # The consonant raises the first sixth. Past it, their upper quartiles are 1.0 and 1.3.
    assert np.ptp(level[10:]) < 1.3
    assert rising[-1] - rising.min() > 2
    assert falling[0] - falling[-1] > 4
    assert low[30:].mean() < level.mean() - 5


def test_the_four_tones_stay_apart_on_a_lone_syllable():
    level, rising, dipping, falling = (semitones(character)[0] for character in "妈麻马骂")
    assert dipping.mean() < rising.mean() - 2 < level.mean() - 4
    assert 20 < dipping.argmin() < 50 and falling[0] > falling[-1] + 4


def test_a_neutral_tone_is_short_weak_and_pitched_by_the_tone_before():
    after = {word: semitones(f"这是{word}的书")[3] for word in "新红好大"}
    assert after["好"][-1] > after["好"][0]
    assert all(after[word][-1] < after[word][0] for word in "新红大")
    assert after["大"].mean() < after["新"].mean()
    full, neutral = spoken("他的书包很大")[:2]
    assert neutral.duration_ms < 0.75 * full.duration_ms and neutral.gain_db < full.gain_db


def test_a_syllable_is_longer_before_a_break_and_pauses_follow_punctuation():
    ratios = [
        spoken(f"我们都喜欢{word}，他们不")[6].duration_ms
        / spoken(f"我们都喜欢{word}的人")[6].duration_ms
        for word in ("看书", "游泳", "下棋", "做饭")
    ]
    # Before a pause, AISHELL-1's two news readers make a syllable a median 1.3 and 1.4 times as
    # long as elsewhere, and one in ten 1.9 and 2.1 times. Ours is meant to be the slower there.
    assert 1.3 < np.mean(ratios) < 2.1
    pauses = [row.duration_ms for row in rows("他说：苹果、香蕉，都好") if row.syllable == "pause"]
    assert pauses[:3] == [300, 100, 210]


def test_pitch_falls_along_a_clause_and_resets_after_it():
    heights = semitones("他今天开车，他今天开车").mean(axis=1)
    assert heights[0] > heights[4] + 1 and heights[5] > heights[4] + 1


def test_a_long_clause_has_a_pause():
    names = [
        row.syllable
        for row in rows("我们学校的老师和同学们昨天下午一起参观了新建成的科学技术博物馆")
    ]
    assert "pause" in names[4:-4]


def test_moods_differ():
    statement, question, exclamation = (semitones(f"他明天回家{mark}") for mark in "。？！")
    assert question[-1].mean() > statement[-1].mean() + 3
    assert np.ptp(exclamation) > np.ptp(statement) + 1
    assert [plan.utterance.mood for plan in Synthesizer("gcin").plan("请坐下！")] == ["command"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("我要去上海", {"emphasize": "去"}),
        ("<speak>我要<emphasis>去</emphasis>上海</speak>", {}),
    ],
)
def test_emphasis_widens_and_lengthens_only_its_word(text, options):
    plain, stressed = spoken("我要去上海"), spoken(text, **options)
    assert stressed[2].duration_ms > 1.15 * plain[2].duration_ms
    assert np.ptp(contours_hz([stressed[2]])) > 1.2 * np.ptp(contours_hz([plain[2]]))
    assert stressed[0] == plain[0]


def test_emotions_all_differ_and_follow_their_arousal():
    assert len({tuple(rows(SENTENCE, emotion=name)) for name in EMOTIONS}) == 11
    assert (
        length_ms(SENTENCE, emotion="angry")
        < length_ms(SENTENCE)
        < length_ms(SENTENCE, emotion="sad")
    )
    sad, neutral, joyful = (
        semitones(SENTENCE, emotion=name) for name in ("sad", "neutral", "joyful")
    )
    assert sad.mean() < neutral.mean() < joyful.mean() and sad.std() < neutral.std() < joyful.std()


def test_citation_style_has_slow_full_tones():
    citation = spoken("妈麻马骂", style="citation")
    assert [row.shape for row in citation] == ["55", "35", "214", "51"]
    assert all(350 < row.duration_ms < 650 for row in citation)
    level, rising, dipping, falling = semitones("妈麻马骂", style="citation")
    assert np.ptp(level[10:]) < 1.5
    assert rising[-1] > rising.min() + 4 and rising.argmin() > 10
    assert dipping.min() < rising.min() - 2 and dipping[-1] > dipping.min() + 2
    assert falling.max() > falling[-1] + 7


@pytest.mark.parametrize("word", ["老师", "旅行", "考试"])
def test_in_citation_style_a_third_tone_inside_a_word_stays_low(word):
    first, second = semitones(word, style="citation")
    assert first[-1] < first[0] - 2 and first[-1] < second.max() - 5


def test_a_third_tone_rises_less_at_the_end_of_a_word_than_alone():
    alone, last = (semitones(text, style="citation")[-1] for text in ("脑", "电脑"))
    assert 1 < last[-1] - last.min() < alone[-1] - alone.min() - 2


def test_citation_style_pauses_between_words_but_not_before_a_neutral_tone():
    names = [row.syllable for row in rows("我的老师来了", style="citation")]
    assert names == ["wo3", "de5", "pause", "lao3", "shi1", "pause", "lai2", "le5", "pause"]


def test_the_shorter_an_utterance_the_slower_it_is():
    texts = ["邮票", "邮票很贵", "这张邮票比那张贵得多"]
    paces = [len(text) * 1000 / sum(row.duration_ms for row in spoken(text)) for text in texts]
    assert 2.5 < paces[0] < 3.1 < paces[1] < 4.2 < paces[2]
    assert length_ms("邮票", style="citation") > length_ms("邮票")


@pytest.mark.parametrize(
    ("careful", "usual"),
    [
        ("请你记住验证码是4839", "请你记住验证码是四百三十"),
        ("我昨天下午见到了张伟明", "我昨天下午见到了图书馆"),
    ],
)
def test_digits_and_names_are_said_more_slowly(careful, usual):
    def last_three_ms(text):
        return sum(row.duration_ms for row in spoken(text)[-3:])

    assert last_three_ms(careful) > 1.06 * last_three_ms(usual)


def test_a_year_is_not_slowed_as_a_code_is():
    def digits_ms(text):
        return sum(row.duration_ms for row in spoken(text)[3:7])

    assert digits_ms("我们在2024年见过面") < 0.85 * digits_ms("我们在2024房间见面")


def test_the_quartic_model_changes_the_contour_and_keeps_the_tone():
    fitted, quartic = semitones("他来看书"), semitones("他来看书", contour_model="quartic")
    assert np.abs(fitted - quartic).max() > 0.5
    assert quartic[1, 50] > quartic[1, 10] + 1 and quartic[2, 10] > quartic[2, 55] + 2


@pytest.mark.parametrize("rate", [0.5, 2, 3])
def test_rate_scales_the_whole(rate):
    assert length_ms(SENTENCE, rate=rate) == pytest.approx(length_ms(SENTENCE) / rate, rel=0.005)


def test_pitch_moves_every_contour():
    assert np.abs(semitones(SENTENCE, pitch_semitones=3) - semitones(SENTENCE) - 3).max() < 0.3


def test_ssml_sets_breaks_rate_and_voice():
    planned = rows(
        '<speak>好<break time="700ms"/>'
        '<voice name="chen"><prosody rate="200%">天</prosody></voice></speak>'
    )
    assert (planned[1].syllable, planned[1].duration_ms) == ("pause", 700)
    assert planned[2].voice == "chen" and planned[2].high_hz > 200 and planned[2].duration_ms < 240


@pytest.mark.parametrize(
    "options", [{"rate": 0}, {"rate": float("nan")}, {"volume": "1"}, {"emotion": "x"}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(TtsError, match=next(iter(options))):
        Synthesizer(**options)
