import http.client
import io
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import openai
import pytest
import soundfile
from measures import SENTENCE, assert_refused, level_db, sound_of
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait


@pytest.fixture(scope="module")
def port(gcin):
    command = [sys.executable, "-m", "tts_cli", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stderr.readline())[1])
        finally:
            server.terminate()
        assert "Traceback" not in server.stderr.read()


@pytest.fixture(scope="module")
def client(port):
    return openai.OpenAI(base_url=f"http://127.0.0.1:{port}/v1", api_key="unused", max_retries=0)


def request(port, route, body=None, most_bytes=None):
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        content = body if isinstance(body, bytes | None) else json.dumps(body)
        connection.request("GET" if body is None else "POST", route, content)
        response = connection.getresponse()
        return response.status, response.read(most_bytes)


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


@pytest.mark.parametrize("format", ["mp3", "wav", "flac", "opus"])
def test_each_format_decodes(client, format):
    asked = {"model": "tts-1", "voice": "gcin", "input": SENTENCE * 2, "response_format": format}
    with soundfile.SoundFile(io.BytesIO(client.audio.speech.create(**asked).content)) as sound:
        assert -30 < level_db(sound.read(6 * sound.samplerate)) < -18


def test_voices_and_health(port):
    assert json.loads(request(port, "/health")[1])["status"] == "ok"
    listed = json.loads(request(port, "/v1/audio/voices")[1])
    assert listed["default"] == "gcin" and "gcin" in [voice["id"] for voice in listed["voices"]]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"{", 400),
        (b"[" * 100_000, 400),
        ([], 400),
        ({"input": " "}, 400),
        ({"input": 5}, 400),
        ({"input": "好", "speed": 9}, 400),
        ({"input": "好", "speed": "fast"}, 400),
        ({"input": "好", "voice": "../gcin"}, 400),
        ({"input": "好", "voice": "chen"}, 400),
        ({"input": '<speak>好。<voice name="chen">好</voice></speak>'}, 400),
        ({"input": "<speak>好"}, 400),
        ({"input": "привет"}, 400),
        ({"input": "好", "response_format": ["aac"]}, 400),
        ({"input": "好", "edits": [{"index": 0, "spoken": "\ud800"}]}, 400),
        ({"input": "好" * 20_001}, 413),
    ],
    ids=range(15),
)
def test_bad_requests_get_4xx_with_a_message(port, body, status):
    got, content = request(port, "/v1/audio/speech", body)
    assert got == status and json.loads(content)["error"]["message"]


def test_sixteen_clients_are_served_while_others_hang_up(port):
    def hear(number):
        if number % 5 == 4:
            return request(port, "/v1/audio/speech", {"input": SENTENCE * 1000}, most_bytes=100)
        return request(port, "/v1/audio/speech", {"input": SENTENCE, "response_format": "wav"})

    with ThreadPoolExecutor(20) as pool:
        answers = [
            answer for number, answer in enumerate(pool.map(hear, range(20))) if number % 5 != 4
        ]
    assert answers == [hear(0)] * 16 and answers[0][0] == 200


def test_a_taken_port_is_explained(cli, port):
    assert_refused(cli("serve", "--port", port), "--port")


@pytest.mark.skipif(not shutil.which("chromedriver"), reason="Chromium's driver is not installed")
def test_the_page_speaks_and_takes_corrections(port):
    options = webdriver.ChromeOptions()
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    for flag in [*flags.split(), "--disable-component-update", "--disable-sync"]:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(
        options, webdriver.ChromeService(shutil.which("chromedriver"))
    ) as browser:

        def field(selector):
            return browser.find_element("css selector", selector)

        def after(action):
            """The length of the sound that an action leads to."""
            before = field("audio").get_attribute("src")
            action()
            script = (
                "const a = document.querySelector('audio'); "
                "return a.src != arguments[0] && a.duration"
            )
            return WebDriverWait(browser, 30).until(
                lambda _: browser.execute_script(script, before)
            )

        browser.get(f"http://127.0.0.1:{port}/")
        field("#text").clear()
        field("#text").send_keys("行<b>好")
        after(field("#speak").click)
        assert (
            field(".syllable b").text == "行" and field(".reading").get_attribute("value") == "xing"
        )
        after(lambda: field(".reading").send_keys(Keys.CONTROL, "a", Keys.NULL, "hang", Keys.TAB))
        plain_s = after(lambda: Select(field(".tone")).select_by_value("4"))
        plain_ms = int(field(".length").get_attribute("value"))
        longer_s = after(
            lambda: field(".length").send_keys(Keys.CONTROL, "a", Keys.NULL, "900", Keys.TAB)
        )
        assert longer_s - plain_s == pytest.approx((900 - plain_ms) / 1000, abs=0.005)
        assert [field(name).get_attribute("value") for name in (".reading", ".tone")] == [
            "hang",
            "4",
        ]
        assert field("#message").text == ""


def test_a_statistical_voice_is_served(cli, gcin, own_home):
    command = [sys.executable, "-m", "tts_cli", "serve", "--port", "0", "-v", "average"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            port = next(int(n) for line in server.stderr for n in re.findall(r"1:(\d+)/", line))
            asked = {"input": SENTENCE, "response_format": "pcm"}
            samples = np.frombuffer(request(port, "/v1/audio/speech", asked)[1], "<i2") / 32768
        finally:
            server.terminate()
    assert np.array_equal(samples, sound_of(cli("say", SENTENCE, "-v", "average", "-o", "-")))
