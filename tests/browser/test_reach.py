"""The page by link, by keyboard, by touch, on small screens, and to a screen reader."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

QUICK = "?n=5&effort=quick"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
#: The buttons and cells whose words do not fit, or that stick out of the screen.
CUT_OFF = """(page) => [...page.querySelectorAll("button:not(.plain), summary, .compare-table td")]
    .filter((x) => x.checkVisibility() && !x.matches(".fills"))
    .filter((x) => x.scrollWidth > x.clientWidth + 1
        || x.getBoundingClientRect().right > innerWidth)
    .map((x) => x.textContent)"""


def violations(tab):
    tab.until_idle()
    found = Axe().run(tab.page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    # Bokeh's own toolbar is no markup of ours.
    return [
        (x["id"], node["html"]) for x in serious for node in x["nodes"] if "bk-" not in node["html"]
    ]


def cut_off(tab):
    tab.until_idle()
    return tab.page.locator(".page").evaluate(CUT_OFF)


def test_a_link_holds_the_set_up_and_a_bad_one_says_so(open_tab):
    tab = open_tab("?region=ohio&n=23&q=20&seed=3&tab=compare")
    page = tab.page
    expect(tab.region).to_have_value("Ohio")
    expect(page.get_by_label("Exponent q")).to_have_value("20")
    expect(page.locator("#run")).to_have_text("Compare")
    expect(tab.button("Stop")).to_be_disabled()
    tab.fill("Stations", 7)
    tab.open("Map")
    expect(page).to_have_url(re.compile(r"/app\?region=ohio&n=7&q=20&seed=3$"))
    for step, name in (page.go_back, "Compare"), (page.go_forward, "Map"):
        step()
        expect(page.locator("nav [aria-current]")).to_have_text(name)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.menu("Plan", "Copy link")
    expect(page.get_by_text("The link is copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == page.url

    expect(page.locator(".browser-storage[data-kept=true]")).to_be_attached()
    page.goto(page.url.partition("?")[0] + "?region=app.py&n=<b>many</b>&q=30")
    expect(tab.alert).to_contain_text("The link’s n, '<b>many</b>', was not used")
    expect(tab.region).to_have_value("Georgia")
    expect(page.get_by_label("Exponent q")).to_have_value("30")
    tab.button("Back to my work").click()
    expect(tab.region).to_have_value("Ohio")


def test_a_run_and_a_move_and_a_lesson_by_keyboard_alone(open_tab):
    tab = open_tab(QUICK)
    keys, focused = tab.page.keyboard, tab.page.locator(":focus").last

    def go_to(name, key="Tab"):
        for _ in range(60):
            keys.press(key)
            if re.match(name, focused.get_attribute("aria-label") or focused.text_content()):
                return
        pytest.fail(f"The keyboard does not reach {name}.")

    go_to("Region$")
    keys.type("ohio")
    keys.press("Enter")
    expect(tab.region).to_have_value("Ohio")
    go_to("Run$")
    keys.press("Enter")
    tab.until_status("Finished")
    expect(tab.button("Run")).to_be_focused()
    expect(tab.button("Prove more")).to_be_visible()
    go_to("Prove more")
    keys.press("Enter")
    expect(tab.page.locator(".bound")).to_contain_text("% of the best possible")
    before = tab.column("stations", "x")
    go_to("1 · ")
    keys.press("Enter")
    tab.until_drawn("selected", "x")
    keys.press("Shift+ArrowRight")
    tab.until_status("Edited by hand")
    after = tab.column("stations", "x")
    assert after[0] > before[0] + 10 and after[1:] == before[1:]

    go_to("Learn$", "Shift+Tab")
    keys.press("Enter")
    expect(tab.page.locator(".lesson")).to_be_visible()
    go_to("3. Your turn")
    keys.press("Enter")
    expect(tab.button("Place a station")).to_be_visible()
    go_to("Place a station")
    for _ in range(7):
        keys.press("Enter")
    expect(tab.page.locator(".caption")).to_contain_text("behind the polished design")
    station = tab.page.locator("[data-handle='6']")
    height = station.get_attribute("cy")
    keys.press("ArrowUp")
    expect(station).not_to_have_attribute("cy", height)


def test_a_phone_has_the_whole_width_for_the_map_and_reaches_every_tab(open_tab):
    tab = open_tab(QUICK, **PHONE)
    page = tab.page
    assert tab.view()["width"] >= 385
    tab.button("Run").tap()
    tab.until_status("Finished")
    figure = tab.headline.bounding_box()
    assert 0 < figure["y"] < page.locator(".run").bounding_box()["y"] - figure["height"]
    page.locator(".map").scroll_into_view_if_needed()
    expect(page.locator(".map [data-tool=move]")).to_be_attached()
    page.touchscreen.tap(*tab.pixel(*(tab.column("stations", axis)[0] for axis in "xy")))
    tab.button("Move it north").tap()
    tab.until_status("Edited by hand")
    for name in "Map", "miniMaxPro", "Compare", "Learn":
        page.locator("nav").get_by_text(name, exact=True).tap()
        assert cut_off(tab) == [] and page.evaluate("document.documentElement.scrollWidth") <= 390
    tab.button("3. Your turn").tap()
    expect(page.locator(".scores")).to_be_visible()
    page.locator(".board svg").tap(position={"x": 150, "y": 150})
    expect(page.locator(".scores")).to_contain_text("1 of 7")


def test_at_1024_the_map_has_half_the_width_and_every_tab_is_whole_and_accessible(
    open_tab, tmp_path
):
    tab = open_tab(QUICK, viewport={"width": 1024, "height": 768})
    page = tab.page

    def check():
        assert (cut_off(tab), violations(tab)) == ([], [])

    assert tab.view()["width"] >= 512
    tab.region.click()
    check()
    tab.button("Try an example").click()
    tab.until_stations(10)
    tab.advanced({})
    tab.choose("Effort", "Quick")
    tab.menu("Add a rule", "Keep some stations open")
    expect(page.locator(".rule-form")).to_be_focused()
    tab.menu("Add a rule", "Build in phases")
    expect(page.get_by_role("textbox", name="Phases")).to_be_focused()
    tab.fill("Phases", "1,1")
    tab.button("Run").click()
    tab.until_status("Finished")
    check()
    tab.button("Replay").click()
    tab.go_to_step("End")
    check()
    tab.button("Close").click()
    tab.button("All figures").click()
    check()
    tab.button("Close").click()
    tab.panel("How many")
    tab.fill("Numbers to try", 1)
    expect(page.locator(".chart [role=button]")).to_have_count(2)
    check()
    (tmp_path / "a.csv").write_text("kind,x,y\na,7e5,4e5\nb,6.9e5,4.1e5\n")
    tab.upload(tmp_path / "a.csv")
    expect(page.locator(".system").first).to_be_visible()
    check()

    tab.open("miniMaxPro")
    page.locator("#run").click()
    expect(page.locator(".card")).to_have_count(3)
    check()
    tab.open("Compare")
    page.get_by_role("checkbox", name="BIP").uncheck()
    page.locator("#run").click()
    winner = page.locator(".compare-title .winner").first
    expect(winner).to_contain_text("km")
    assert winner.evaluate("x => x.scrollWidth <= x.clientWidth")
    check()
    tab.open("Learn")
    for lesson in page.locator(".lessons button").all()[:3]:
        lesson.click()
        if "swarm" in lesson.inner_text():
            tab.go_to_step("ArrowRight")
        check()
