"""The explorer's controls under a real mouse and keyboard: Chromium, on a JupyterLab of its own."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow
NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "2-exploring-a-singularity.ipynb"
PATIENCE = 180


def eventually(look):
    deadline = time.monotonic() + PATIENCE
    while not (seen := look()):
        assert time.monotonic() < deadline, "Nothing came of it."
        time.sleep(0.2)
    return seen


@pytest.fixture
def address(tmp_path):
    """Of a copy of the notebook, cut after its first explorer."""
    pytest.importorskip("jupyterlab")
    notebook = json.loads(NOTEBOOK.read_text("utf-8"))
    notebook["cells"] = [next(c for c in notebook["cells"] if c["cell_type"] == "code")]
    (tmp_path / NOTEBOOK.name).write_text(json.dumps(notebook))
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    own = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
    env = os.environ | dict.fromkeys(own, str(tmp_path / "jupyter"))
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=env) as server:
        try:
            info = tmp_path / "jupyter" / f"jpserver-{server.pid}.json"
            found = json.loads(eventually(lambda: info.exists() and info.read_text()))
            yield f"{found['url']}doc/tree/{NOTEBOOK.name}?token={found['token']}"
        finally:
            server.terminate()


@pytest.fixture
def browser(tmp_path):
    webdriver = pytest.importorskip("selenium.webdriver")
    if not (driver := shutil.which("chromedriver")):
        pytest.skip("It needs Chromium and its driver.")
    options = webdriver.ChromeOptions()
    for option in (
        "--headless",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--window-size=1400,1300",
    ):
        options.add_argument(option)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        chromium.implicitly_wait(PATIENCE)
        yield chromium


def test_controls_redraw_the_picture(address, browser, tmp_path):
    """The expected rates are d + γ (Lemma 14). Screenshots are left in `tmp_path`."""
    from selenium.webdriver import ActionChains, Keys
    from selenium.webdriver.support.select import Select

    def find(css):
        return browser.find_element("css selector", css)

    def control(name, css):
        row = browser.find_element("xpath", f"//label[text()='{name}']/..")
        return row.find_element("css selector", css)

    def says(words, name):
        eventually(lambda: words in find(".jp-OutputArea").text)
        browser.save_screenshot(tmp_path / f"{name}.png")

    def picture():
        return find("img.widget-image").get_attribute("src")

    def retype(name, text):
        control(name, "input").send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    browser.get(address)
    assert find(".jp-RenderedImage img").get_property("naturalWidth") == 840
    says("predicted: m^-1", "stored")
    # A cell that is run before its kernel has connected is only cleared.
    eventually(lambda: "| Idle" in find("#jp-main-statusbar").text)
    find(".jp-InputPrompt").click()
    ActionChains(browser).key_down(Keys.CONTROL).send_keys(Keys.ENTER).key_up(
        Keys.CONTROL
    ).perform()
    first = picture()
    says("predicted: m^-1", "live")

    control("g", ".noUi-handle").send_keys(Keys.ARROW_RIGHT)
    says("predicted: m^-1.25", "order")
    for name in ("direction", "shift"):
        before = picture()
        assert before != first
        ActionChains(browser).drag_and_drop_by_offset(
            control(name, ".noUi-handle"), 40, 0
        ).perform()
        eventually(lambda before=before: picture() != before)

    retype("formula", "1 / (cos(x)")
    eventually(lambda: find("[role=alert] p").text)
    assert not find("img.widget-image").is_displayed()
    browser.save_screenshot(tmp_path / "refused.png")
    retype("formula", "(1 - cos(x))^(g/2) * (1 + cos(x))^(1/4)")
    says("predicted: m^-0.25", "formula")
    Select(control("place", "select")).select_by_index(1)
    says("has order 0.5", "place")
    assert find("img.widget-image").is_displayed()
