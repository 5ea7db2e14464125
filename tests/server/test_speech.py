import base64
import http.client
import io
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlencode

import numpy as np
import openai
import pytest
import soundfile
from measures import SENTENCE, assert_refused, level_db, sound_of

SPEECH = "/v1/audio/speech"


@pytest.fixture(scope="module")
def client(server):
    return openai.OpenAI(base_url=f"{server.url}/v1", api_key="unused", max_retries=0)


def test_the_openai_client_streams_what_say_gives(cli, client):
    asked = {"model": "tts-1", "voice": "alloy", "input": SENTENCE * 3, "speed": 1.5}
    with client.audio.speech.with_streaming_response.create(
        **asked, response_format="pcm"
    ) as response:
        assert response.headers["transfer-encoding"] == "chunked"
        samples = np.frombuffer(b"".join(response.iter_bytes()), "<i2") / 32768
    assert np.array_equal(samples, sound_of(cli("say", SENTENCE * 3, "--rate", 1.5, "-o", "-")))
    with pytest.raises(openai.BadRequestError, match="gcin"):
        client.audio.speech.create(**asked | {"voice": "nobody"})
    with pytest.raises(openai.BadRequestError, match=r"no AAC.*mp3"):
        client.audio.speech.create(**asked, response_format="aac")


@pytest.mark.parametrize("format", ["mp3", "wav", "flac", "opus"])
def test_each_format_decodes(client, format):
    asked = {"model": "tts-1", "voice": "gcin", "input": SENTENCE * 2, "response_format": format}
    with soundfile.SoundFile(io.BytesIO(client.audio.speech.create(**asked).content)) as sound:
        assert -30 < level_db(sound.read(6 * sound.samplerate)) < -18


def test_events_carry_the_same_sound(client):
    asked = {"model": "tts-1", "voice": "alloy", "input": SENTENCE * 2}
    with client.audio.speech.with_streaming_response.create(**asked, stream_format="sse") as got:
        assert got.headers["content-type"].startswith("text/event-stream")
        *deltas, done = (json.loads(line[6:]) for line in got.iter_lines() if line)
    assert {each["type"] for each in deltas} == {"speech.audio.delta"}
    assert done["type"] == "speech.audio.done" and "total_tokens" in done["usage"]
    sound = b"".join(base64.b64decode(each["audio"]) for each in deltas)
    assert sound == client.audio.speech.create(**asked).content
    with pytest.raises(openai.BadRequestError, match="speed"):
        client.audio.speech.create(**asked, stream_format="sse", speed=9)


def test_models_voices_and_health(client, server):
    (model,) = client.models.list()
    assert client.models.retrieve(model.id) == model
    assert client.models.retrieve("tts-1-hd").id == "tts-1-hd"
    with pytest.raises(openai.NotFoundError, match="mandarin-tts"):
        client.models.retrieve("whisper-1")
    assert server.ask("/health").json["status"] == "ok"
    listed = server.ask("/v1/audio/voices").json
    assert listed["default"] == "gcin" and "gcin" in [voice["id"] for voice in listed["voices"]]


def test_a_get_gives_what_a_post_does(server):
    asked = {"input": "1+1 等于 2 & 100% 对。", "speed": 1.5, "pitch": -2, "emotion": "sad"}
    got = server.ask(f"{SPEECH}?{urlencode(asked)}&voice=")
    assert got.headers["content-type"] == "audio/mpeg"
    assert got.content == server.ask(SPEECH, asked).content


@pytest.mark.parametrize("paragraph", ["привет", "……", "\u3000", ""])
def test_a_reading_app_gets_silence_for_what_cannot_be_read(server, paragraph):
    samples, _ = soundfile.read(
        io.BytesIO(server.ask(f"{SPEECH}?{urlencode({'input': paragraph})}").content)
    )
    assert len(samples) and not samples.any()


def test_an_address_holds_the_longest_text(server):
    route = f"{SPEECH}?{urlencode({'input': SENTENCE * 1250})}"
    assert server.ask(route, most_bytes=100).status == 200
    assert server.ask(route, method="HEAD").status == 200
    assert server.ask(route + "a").status == 413


@pytest.mark.parametrize(
    ("query", "word"), [("", "input"), ("input=%C4%E3", "UTF-8"), ("input=a&speed=nan", "speed")]
)
def test_a_bad_address_is_explained(server, query, word):
    got = server.ask(f"{SPEECH}?{query}")
    assert got.status == 400 and word in got.json["error"]["message"]


BAD_REQUESTS = [
    (b"{", 400),
    (b"[" * 100_000, 400),
    ([], 400),
    ({"input": " "}, 400),
    ({"input": 5}, 400),
    ({"input": "好", "speed": 9}, 400),
    ({"input": "好", "speed": 10**400}, 400),
    ({"input": "好", "speed": "fast"}, 400),
    ({"input": "好", "voice": "../gcin"}, 400),
    ({"input": "好", "voice": "chen"}, 400),
    ({"input": "好", "sentence": 5}, 400),
    ({"input": "<speak>好"}, 400),
    ({"input": "<speak>好</speak>\n<speak>好"}, 400),
    ({"input": "привет"}, 400),
    ({"input": "好", "response_format": ["aac"]}, 400),
    ({"input": "好", "stream_format": "json"}, 400),
    ({"input": "好", "edits": [{"index": 0, "spoken": "\ud800"}]}, 400),
    ({"input": "好", "edits": [{"index": 0, "levels": [float("nan")]}]}, 400),
    ({"input": "好", "edits": [{"index": 0, "levels": []}]}, 400),
    ({"input": "好" * 20_001}, 413),
    ({"input": "<speak>" + '好<break time="60s"/>' * 61 + "</speak>"}, 413),
    ({"input": f'<speak><sub alias="{"好。" * 4000}">{"a" * 9000}</sub></speak>'}, 413),
]


@pytest.mark.parametrize(("body", "status"), BAD_REQUESTS, ids=range(len(BAD_REQUESTS)))
def test_bad_requests_get_4xx_with_a_message(server, body, status):
    got = server.ask(SPEECH, body)
    assert got.status == status and got.json["error"]["message"]


def test_too_large_a_body_is_refused_unread(server):
    assert server.ask(SPEECH, b"", {"Content-Length": str(2 << 20)}).status == 413


def test_a_drawn_out_sentence_comes_whole_and_six_hours_is_the_limit(server):
    def slow(text):
        return {"input": text, "edits": [{"index": n, "duration_ms": 3000} for n in range(7300)]}

    asked = slow("一二三四五，" * 3 + "好" * 30) | {"response_format": "pcm"}
    planned_ms = server.ask("/v1/audio/plan", asked).json["duration_ms"]
    assert len(server.ask(SPEECH, asked).content) == 48 * planned_ms
    assert server.ask("/v1/audio/plan", slow("好" * 7300)).status == 413


def test_a_late_failure_does_not_pass_for_the_end(server):
    asked = {"input": '<speak><break time="1s"/>привет</speak>', "response_format": "pcm"}
    with pytest.raises(http.client.IncompleteRead):
        server.ask(SPEECH, asked)
    last = server.ask(SPEECH, asked | {"stream_format": "sse"}).content.split(b"data: ")[-1]
    assert "nothing" in json.loads(last)["error"]["message"]


@pytest.mark.parametrize("name", ["chen", "zh-CN-XiaoxiaoNeural", "../gcin"])
def test_markup_may_name_a_voice_that_is_not_here(server, shared_home, name):
    got = server.ask(SPEECH, {"input": f'<speak>好。<voice name="{name}">好</voice></speak>'})
    assert got.status == 200 and not (shared_home / "voices" / "chen").exists()


def test_sixteen_clients_are_served_while_others_hang_up(server):
    def hear(number):
        if number % 5 == 4:
            return server.ask(SPEECH, {"input": SENTENCE * 1000}, most_bytes=100).content
        return server.ask(SPEECH, {"input": SENTENCE, "response_format": "wav"}).content

    with ThreadPoolExecutor(20) as pool:
        sounds = [sound for at, sound in enumerate(pool.map(hear, range(20))) if at % 5 != 4]
    assert sounds == [hear(0)] * 16 and sounds[0].startswith(b"RIFF")


def test_stopping_with_a_stalled_client_prints_no_traceback(serving):
    with ExitStack() as outlasting, serving() as server:
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
        outlasting.callback(connection.close)
        asked = {"input": SENTENCE * 1000, "response_format": "wav"}
        connection.request("POST", SPEECH, json.dumps(asked))
        assert outlasting.enter_context(connection.getresponse()).status == 200


def test_a_taken_port_is_explained(cli, server):
    assert_refused(cli("serve", "--port", server.port), "--port")


@pytest.mark.parametrize("voice", ["average", "neural"])
def test_a_shipped_voice_is_served(cli, serving, own_home, voice):
    asked = {"input": SENTENCE, "response_format": "pcm"}
    with serving("-v", voice) as server:
        samples = np.frombuffer(server.ask(SPEECH, asked).content, "<i2") / 32768
        assert server.ask("/v1/audio/sentences", asked).lines[0]["pieces"]
    assert np.array_equal(samples, sound_of(cli("say", SENTENCE, "-v", voice, "-o", "-")))
