"""The page in a real Chromium, which can reach nothing but loopback."""

import io
import json
import shutil
import signal
import urllib.request

import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
CARD = "cpower+emu://?size=64x16&color=rg&model=5200"
pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs Chromium and its driver")


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, api, width=1280):
        metrics = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 500}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.browser.get(api.url)

    def __getitem__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def run(self, expression):
        return self.browser.execute_script(f"return {expression}")

    def count(self, selector):
        return self.run(f"document.querySelectorAll({selector!r}).length")

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def until(self, condition):
        WebDriverWait(self.browser, 30, poll_frequency=0.05).until(lambda _: condition())

    def says(self, selector, words):
        self.until(lambda: words in self[selector].get_property("textContent"))

    def glows_green(self, selector):
        def green():
            shot = Image.open(io.BytesIO(self[selector].screenshot_as_png)).convert("RGB")
            return any(g > 200 and r < 100 for _, (r, g, _) in shot.getcolors(2**20))

        self.until(green)


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for argument in (
        "--headless",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-features=MediaRouter",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        yield browser


@pytest.fixture
def page(browser):
    yield Page(browser)
    browser.get("about:blank")
    # Script errors, and whatever the content security policy had to block.
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def texts(api):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{api.url}/api/signs") as response:
        return {sign["name"]: sign["text"] for sign in json.load(response)}


def test_a_message_is_previewed_sent_and_withdrawn_by_keyboard_alone(page, spawn, fleet_file):
    api = spawn("--fleet", fleet_file({"a": CARD, "b": CARD, "c": CARD}))
    page.open(api)
    page.says("#summary", "3 signs · 3 online")
    assert "what we sent, not a camera" in page["header"].text

    page.press(*[Keys.TAB] * 7, Keys.SPACE, Keys.END, Keys.SPACE, Keys.TAB, "{GO}", Keys.TAB, "g")
    page.until(lambda: page.count(".draft") == 2)
    page.glows_green(".draft:last-child .stage")
    assert set(texts(api).values()) == {""}

    page.press(*[Keys.TAB] * 4, Keys.ENTER)
    page.says("#results", "Shown: a, c")
    assert texts(api) == {"a": "{GO}", "b": "", "c": "{GO}"}
    page.glows_green(".tile .stage")
    assert page[".tile img"].get_attribute("alt") == "{GO}"

    page.press(Keys.TAB, Keys.ENTER)
    page.says("#results", "Withdrawn: a, c")
    assert set(texts(api).values()) == {""}


def test_on_a_phone_names_and_messages_stay_text(page, spawn, fleet_file):
    names = ["<img src=x onerror=alert(1)>", "a/b?c#d", "..", "W" * 100]
    api = spawn("--fleet", fleet_file(dict.fromkeys([*names, "other"], CARD)))
    page.open(api, width=360)
    page.says("#summary", "5 online")
    for number, name in enumerate(names, 1):
        assert page[f".tile:nth-child({number}) .name"].get_property("textContent") == name
        page.run(f"document.querySelector('.tile:nth-child({number})').scrollIntoView()")
        page[f".tile:nth-child({number}) .stage"].click()
    page["#jump"].click()
    page["textarea"].send_keys("<b>HI</b>")
    page["[name=send]"].click()
    page.says("#results", f"Shown: {', '.join(names)}")
    assert texts(api) == dict.fromkeys(names, "<b>HI</b>") | {"other": ""}
    assert page.count("b, [onerror]") == 0
    assert page.run("document.documentElement.scrollWidth") == 360


def test_it_asks_for_the_token_and_tells_of_an_offline_sign_and_a_lost_gateway(
    page, spawn, fleet_file
):
    # Nobody dials in, so this sign is offline.
    silent = "cpower+listen://127.0.0.1:0?id=1&wait=0&size=64x16&timeout=0.05&retries=0"
    arguments = ("--fleet", fleet_file({"near": CARD, "far": silent}))
    api = spawn(*arguments, SIGNWIRE_TOKEN="right")
    page.open(api)
    page.until(page["#login"].is_displayed)
    page.press("wrong", Keys.ENTER)
    page.until(page["#refused"].is_displayed)
    page.press("right", Keys.ENTER)
    page.says("#summary", "1 online · 1 offline")

    Select(page["#health"]).select_by_value("offline")
    page["#choose-listed"].click()
    page["textarea"].send_keys("LATER")
    page["[name=send]"].click()
    page.says("#results", "Accepted, but the sign is offline: far")

    api.process.kill()
    page.says("#summary", "out of date")
    spawn(*arguments, port=api.url.rpartition(":")[2], SIGNWIRE_TOKEN="right")
    page.says("#summary", "1 online · 1 offline")
    assert page["[name=send]"].text == "Send to 1 sign"


def test_a_thousand_signs_cost_only_the_pictures_in_view_and_one_request_to_write(
    page, spawn, fleet_file
):
    def requests(ending):
        names = "performance.getEntriesByType('resource').map((entry) => entry.name)"
        return {name for name in page.run(names) if name.endswith(ending)}

    api = spawn("--fleet", fleet_file({f"sign {number:04}": CARD for number in range(1000)}))
    page.open(api)
    page.says("#summary", "1,000 online")
    page["#choose-listed"].click()
    page["textarea"].send_keys("ALL")
    Select(page["[name=color]"]).select_by_visible_text("green")
    page["[name=send]"].click()
    page.says("#results", "Shown: 1,000 signs")
    page.glows_green(".tile .stage")
    assert requests("/content") == {f"{api.url}/api/groups/all/content"}
    assert 0 < len(requests("seconds=0")) < 100

    page["#search"].send_keys("0999")
    assert page.count(".tile:not([hidden])") == 1
    page.glows_green(".tile:last-child .stage")


def call(api, method, path, body=None):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    data = body and json.dumps(body).encode()
    with direct.open(
        urllib.request.Request(f"{api.url}/api/{path}", data, method=method)
    ) as response:
        return json.load(response)


def in_view(page, selector):
    boxes = (
        f"[...document.querySelectorAll({selector!r})].map((each) => each.getBoundingClientRect())"
    )
    return page.run(f"{boxes}.filter((box) => box.height && box.bottom <= innerHeight).length")


@pytest.mark.parametrize(("width", "least"), [(1280, 40), (360, 12)])
def test_forty_signs_fit_and_trouble_comes_first(page, spawn, fleet_file, width, least):
    silent = "cpower+listen://127.0.0.1:0?id=1&wait=0&size=64x16&timeout=0.05&retries=0"
    page.open(
        spawn("--fleet", fleet_file({f"s{n}": CARD for n in range(39)} | {"far": silent})), width
    )
    page.says("#summary", "39 online · 1 offline")
    assert in_view(page, ".tile") >= least
    assert page[".tile .name"].text == "far"
    assert page[".tile .flag"].text.startswith("offline since ")
    flag, tile = page[".tile .flag"].rect, page[".tile"].rect
    assert flag["height"] > 10 and flag["y"] + flag["height"] <= tile["y"] + tile["height"]


def test_a_chosen_sign_shows_what_it_holds_and_who_said_so(page, spawn, fleet_file):
    api = spawn("--fleet", fleet_file({"a": CARD, "b": CARD}))
    for number in range(22):
        call(api, "PUT", "signs/a/values", {"n": number})
    call(api, "PUT", "signs/a/content", {"text": "<b>OLD</b>"})
    call(api, "PUT", "signs/a/content", {"text": "FIRE", "priority": 90})
    page.open(api)
    page.says("#summary", "2 online")
    page[".tile .stage"].click()
    page.until(lambda: page.count("#held li") == 2)
    page.says("#held li:last-child", "covered · by local")
    page.says("#history", "Sent: <b>OLD</b>")
    assert page.count("b") == 0
    page["#older"].send_keys(Keys.ENTER)
    page.until(lambda: page.count("#history li") == 24)

    page["#held li:last-child button"].send_keys(Keys.ENTER)
    page.says("#sign-results", "Withdrawn, but priority 90 stays up: a")
    page.until(lambda: page.count("#held li") == 1)
    assert page.run("document.activeElement.id") == "sign"
    page["[name=withdraw]"].send_keys(Keys.ENTER)
    page.says("#results", "Nothing was sent at priority 0, and priority 90 stays up: a")

    page["[name=percent]"].send_keys("30", Keys.ENTER)
    page.says("#sign-facts", "30% bright")
    page["#screenshot"].send_keys(Keys.ENTER)
    page.until(lambda: page.run("document.querySelector('#shot img')?.naturalWidth") == 64)
    page["#power-off"].send_keys(Keys.ENTER)
    page.says(".tile .flag", "switched off")


def test_the_composer_takes_pages_a_picture_times_and_a_named_message(
    page, spawn, fleet_file, tmp_path
):
    api = spawn(
        "--fleet", fleet_file({"a": CARD}, messages={"<i>fire": {"text": "FIRE", "priority": 90}})
    )
    Image.new("RGB", (64, 16), "lime").save(tmp_path / "logo.png")
    page.open(api)
    page.says("#summary", "1 online")
    page[".tile .stage"].click()
    page["summary"].send_keys(Keys.ENTER)
    page["[name=picture]"].send_keys(str(tmp_path / "logo.png"))
    page.until(lambda: page.count(".draft") == 1)
    page["textarea"].send_keys("ONE")
    page["#add-page"].send_keys(Keys.ENTER)
    page.press("TWO")
    page["[value=sat]"].send_keys(Keys.SPACE)
    for name, value in {"from": "22:00", "to": "02:00", "first": "2099-01-01"}.items():
        page.run(f"document.querySelector('[name={name}]').value = {value!r}")
    page["[name=send]"].send_keys(Keys.ENTER)
    page.says("#results", "Held until its time: a")
    [held] = call(api, "GET", "signs/a/messages")
    assert held["text"] == "ONE\nTWO\n(picture)"
    assert held["when"] == {"days": "sat", "hours": "22:00-02:00", "dates": "2099-01-01.."}
    page.says("#in-use", "pages, times")

    page.run("document.querySelector('#composer').reset()")
    Select(page["[name=named]"]).select_by_visible_text("<i>fire")
    page["[name=send]"].send_keys(Keys.ENTER)
    page.says("#results", "Shown: a")
    assert (call(api, "GET", "signs/a")["priority"], page.count("i")) == (90, 0)


def test_a_read_only_wall_has_no_controls_and_follows_a_reload(page, spawn, fleet_file, tmp_path):
    (tokens := tmp_path / "tokens.toml").write_text('wall = { token = "x", read_only = true }')
    api = spawn("--fleet", fleet_file({"a": CARD, "b": CARD}), "--tokens", tokens)
    page.open(api)
    page.until(page["#login"].is_displayed)
    page.press("x", Keys.ENTER)
    page.says("#summary", "2 online")
    page[".tile .stage"].click()
    page.until(page["#screenshot"].is_displayed)
    assert not any(page[each].is_displayed() for each in ("#composer", "#power-off", "#brightness"))
    fleet_file({"a": CARD, "c": CARD, "d": CARD})
    api.process.send_signal(signal.SIGHUP)
    page.says("#summary", "3 online")
    assert [
        each.text for each in page.browser.find_elements(By.CSS_SELECTOR, ".tile .name")
    ] == list("acd")
