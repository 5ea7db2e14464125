"""The page, in Chromium."""

import os
import shutil
import wave

import pytest
from measures import SENTENCE
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

pytestmark = pytest.mark.skipif(
    not shutil.which("chromedriver"), reason="Chromium's driver is not installed"
)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --accept-lang=en"
)


class Page:
    def __init__(self, browser):
        self.browser, self.run = browser, browser.execute_script

    def __call__(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(n => n.textContent)"
        return self.run(script, selector)

    def until(self, condition):
        waiting = WebDriverWait(self.browser, 30, 0.02, [StaleElementReferenceException])
        return waiting.until(lambda _: condition())

    def shows(self, pinyin):
        self.until(lambda: " ".join(self.texts(".syllable")) == pinyin)

    def value(self, selector):
        return self(selector).get_property("value")

    def paste(self, text):
        script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
        self.run(script, self("#text"), text)

    def enter(self, selector, text):
        self(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def drag(self, node, across, down):
        webdriver.ActionChains(self.browser, 0).drag_and_drop_by_offset(
            node, across, down
        ).perform()

    def resize(self, width, height, *, is_phone=False):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_phone}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as own:
        yield own


@pytest.fixture
def page(browser, server):
    own = Page(browser)
    own.resize(1200, 900)
    browser.get(server.url)
    own.until(lambda: own.all(".syllable"))
    yield own
    # Script errors and breaches of the Content-Security-Policy; refusals are the network's.
    errors = [each for each in browser.get_log("browser") if each["source"] != "network"]
    browser.get(f"{server.url}/health")
    own.run("sessionStorage.clear()")
    assert not errors


def test_text_gets_its_pinyin_and_stays_text(page):
    page.paste("<b>你好</b>，绿水12😀")
    page.shows("ní hǎo lǜ shuǐ shí èr")
    assert "".join(page.texts(".written")) == "<b>你好</b>，绿水12😀" and not page.all("#score b")
    assert "😀" in page("#unread").text and page.texts(".has-sandhi") == ["ní"]
    page("#dictionary-tones").click()
    page.shows("nǐ hǎo lǜ shuǐ shí èr")
    page("#language").click()
    assert page("#play").text == "朗读" and "没有读音" in page("#unread").text
    assert page.run("return document.documentElement.lang") == "zh-Hans"


def test_a_bad_edit_blocks_no_other_and_edits_outlast_changes(page):
    page.paste("很长。")
    page.shows("hěn cháng")
    page(".polyphone").click()
    page.enter("#reading", "xyz")
    page.until(lambda: "xyz" in page("#edit-message").text)
    page("#readings [value=zhang3]").click()
    page.shows("hén zhǎng")
    assert not page("#edit-message").text
    page.enter("#length", "9")
    assert "20" in page("#edit-message").text
    page.enter("#length", "800")
    page.until(lambda: page("#edge").get_attribute("aria-valuenow") == "800")
    page("[name=speed]").send_keys(Keys.END)
    page.until(lambda: page.value("#length") == "200")
    page.paste("对。很长。")
    page.shows("duì hén zhǎng")
    page.browser.refresh()
    page.shows("duì hén zhǎng")
    page("#reset-all").click()
    page.shows("duì hěn cháng")
    page("#undo").click()
    page.shows("duì hén zhǎng")


def test_a_dragged_contour_reaches_the_saved_files(page, tmp_path):
    def saved(extension):
        page("#save summary").click()
        page(f"[data-save={extension}]").click()
        page.until((path := tmp_path / f"好妈.{extension}").exists)
        return path

    behaviour = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    page.paste("好，妈。")
    page.shows("hǎo mā")
    page.all(".syllable")[1].click()
    page.enter("#levels", "55")
    page.until(lambda: page.all(".is-edited"))
    page.drag(page.all("#points .reach")[-1], 0, 105)
    page.until(lambda: page.value("#levels") in ("51", "52"))
    before_ms = int(page.value("#length"))
    page.drag(page("#edge .grip"), 60, 0)
    page.until(lambda: int(page.value("#length")) > before_ms + 50)
    rows = [line.split("\t") for line in saved("plan").read_text("utf-8").splitlines()[3:]]
    assert rows[2][:2] == ["ma1", page.value("#length")]
    with wave.open(str(saved("wav"))) as sound:
        assert sound.getnframes() == 24 * sum(int(row[1]) for row in rows)
    assert "好，妈。" in saved("srt").read_text("utf-8")


def test_the_keyboard_is_enough(page):
    page.enter("#text", "妈妈。骂马。")
    page.shows("mā ma mà mǎ")
    page("#save summary").send_keys(Keys.TAB)
    page.press(Keys.ARROW_DOWN)
    page.press(Keys.ARROW_RIGHT)
    assert page("#character").text == "马"
    for _ in range(5):  # past a checkbox and three buttons
        page.press(Keys.TAB)
    before = float(page("#points g").get_attribute("aria-valuenow"))
    page.press(Keys.ARROW_UP * 4)
    page.until(lambda: page.texts(".is-edited") == ["mǎ"])
    after = float(page.browser.switch_to.active_element.get_attribute("aria-valuenow"))
    assert after == pytest.approx(before + 1, abs=0.05)
    page.press(Keys.CONTROL, "z")
    page.until(lambda: not page.all(".is-edited"))
    page.press(Keys.ESCAPE, Keys.ESCAPE)
    assert not page("#editor").is_displayed()
    assert page.browser.switch_to.active_element.text == "mǎ"


def test_a_long_text_plays_before_it_is_read_to_the_end(page):
    # The stream is held after its first block, so that the order does not depend on the clock.
    page.run("""
        const original = fetch, gate = new Promise(resolve => (window.release = resolve));
        window.fetch = async (route, options) => {
          const answer = await original(route, options);
          if (!route.endsWith("sentences")) return answer;
          const transform = async (block, out) => { out.enqueue(block); await gate; };
          return new Response(answer.body.pipeThrough(new TransformStream({transform})));
        };
    """)
    page.paste("对。" + SENTENCE * 300)
    page("#play").click()
    page.until(lambda: page.all(".now") and page("#progress").is_displayed())
    page.run("release()")
    page.until(lambda: "4201" in page("#summary").text and page.all("li + li .now"))
    page("#play").click()
    assert page("#play").text == "Resume" and len(page.all(".syllable")) < 500
    page("#stop").click()
    assert not page.all(".now")
    page(".syllable").send_keys(Keys.END)
    assert page.all("li:last-child [aria-current]")


def test_trouble_is_explained_and_passes(page):
    for text, word in [("😀", "nothing"), ("<speak>好", "line 1"), ("好" * 20_001, "too long")]:
        page.paste(text)
        page("#play").click()
        page.until(lambda word=word: word in page("#message").text)
    page.paste("好")
    page.shows("hǎo")
    assert not page("#message").text


def test_on_a_phone_it_fits_and_a_finger_drags(page):
    page.resize(360, 640, is_phone=True)
    page.paste("电话是13800138000，Internationalization银行。")
    page.until(lambda: page.texts(".syllable")[-1] == "háng")
    page.all(".syllable")[-1].click()
    box = "return document.querySelector(arguments[0]).getBoundingClientRect()"
    assert page.run("return document.documentElement.scrollWidth") <= 360
    assert page.run(box, ".piece:has([aria-current])")["bottom"] <= page.run(box, "#editor")["top"]
    knob = page.run(box, "#points .knob")
    for kind, rise in [("touchStart", 0), ("touchMove", 20), ("touchMove", 40), ("touchEnd", 40)]:
        touch = {"x": knob["x"] + 6, "y": knob["y"] + 6 - rise}
        page.browser.execute_cdp_cmd(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [touch]}
        )
    page.until(lambda: page.texts(".is-edited") == ["háng"])


def test_it_asks_for_the_key_and_starts_from_the_servers_defaults(page, guarded):
    page.browser.get(guarded.url)
    page.until(page("#key").is_displayed)
    page.enter("#key", "wrong")
    page.until(lambda: "wrong" in page("#message").text)
    page.enter("#key", guarded.key)
    page.until(lambda: page.all(".syllable"))
    assert page("#speed-shown").text == "2×" and not page("#key").is_displayed()
    Select(page("[name=emotion]")).select_by_value("sad")
    page("#play").click()
    page.until(lambda: page.all(".now"))
