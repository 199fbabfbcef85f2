"""The page, in a real browser."""

import random
import shutil

import pytest
from paper_examples import FIFTEEN, FIGURE_4A, SMALLEST_MISS, planted

from sat2clique import Graph, explain, reduce_to_clique
from sat2clique.budget import Budget
from sat2clique.engines.two_phase.literal import Found, Introduction, Start, node_steps
from sat2clique.explaining.page import page
from sat2clique.explaining.subject import Subject
from sat2clique.explaining.walkthrough import Walkthrough

ROLES = """roles => roles.map(role => [...document.querySelectorAll('.vertex')]
    .flatMap((shape, v) => shape.classList.contains(role) ? [v] : []))"""


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page. The test fails if that logs anything or asks for any other file."""
    tab, noise, path = browser.new_page(), [], tmp_path / "page.html"
    for event in ("console", "pageerror", "dialog"):
        tab.on(event, lambda item: noise.append(item))
    tab.on("request", lambda request: request.url == path.as_uri() or noise.append(request))

    def open_page(source, title="title", node=None):
        source = source if isinstance(source, Graph) else reduce_to_clique(source)
        path.write_text(page(Walkthrough(Subject(source), Budget()), title, node), "utf-8")
        tab.goto(path.as_uri())
        return tab

    yield open_page
    tab.close()
    assert noise == []


def roles(tab, *names):
    return tab.evaluate(ROLES, list(names))


def chapter(tab):
    return tab.inner_text("#chapters [aria-current]")


def test_the_arrow_key_shows_each_step_of_the_engine(visit):
    tab = visit(FIGURE_4A, node=2)
    for step in node_steps(FIGURE_4A, 2):
        tab.keyboard.press("ArrowRight")
        node, members, candidate, blocker, mutual = roles(
            tab, "node", "member", "candidate", "blocker", "mutual"
        )
        assert node == [2]
        if isinstance(step, Introduction):
            assert (candidate, mutual) == ([step.neighbor], list(step.mutual))
        elif isinstance(step, Start):
            assert members == list(step.pair)
            assert f"{FIGURE_4A.labels[step.pair[0]]} is the key node" in tab.inner_text(
                "#sentence"
            )
        elif isinstance(step, Found):
            assert sorted(members + node) == list(step.clique)
        else:
            assert (members, candidate) == (sorted(step.members), [step.candidate])
            assert blocker == list(step.missing or [])[:1]
            assert tab.locator("#strokes .missing path").count() == len(blocker)
    tab.keyboard.press("ArrowRight")
    assert (chapter(tab), roles(tab, "member")) == ("Result", [[0, 1, 2, 3, 4]])
    assert tab.is_disabled("#next")


def test_buttons_switch_and_node_choice(visit):
    tab = visit([[1, 2, -3], [-1, -2, 3], [-1, 2, 3]])
    assert tab.is_disabled("#previous")
    tab.click("#next")
    assert chapter(tab) == "Phase 1"
    tab.click("#next-list")
    assert chapter(tab) == "Phase 2"
    tab.click("#previous")
    assert chapter(tab) == "Phase 1"
    assert (tab.locator("#edges path").count(), tab.is_visible("#edges")) == (21, True)
    tab.click("#switch >> text=Non-edges")
    assert (tab.locator("#conflicts path").count(), tab.is_visible("#edges")) == (6, False)
    tab.keyboard.press("ArrowRight")
    assert (chapter(tab), tab.is_visible("#conflicts")) == ("Phase 2", True)
    tab.select_option("#node", "4")
    assert roles(tab, "node") == [[4]]
    tab.locator(".vertex").nth(7).click()
    assert roles(tab, "node") == [[7]]
    assert "stops before this node's turn" in tab.inner_text("#scope")


def test_a_miss_ends_on_the_clique_and_the_assignment(visit):
    tab = visit(SMALLEST_MISS)
    tab.click("#chapters >> text=Result")
    assert tab.inner_text("#headline") == "No 5-clique found"
    assert tab.locator(".clause.unmet").count() == 1
    tab.keyboard.press("ArrowRight")
    assert tab.inner_text("#headline") == "The step that lost a 5-clique"
    [held, rest] = roles(tab, "member", "wanted")
    assert {*held, *rest, *roles(tab, "node")[0]} >= {4, 8, 11, 13, 14}
    tab.keyboard.press("End")
    assert roles(tab, "member") == [[4, 8, 11, 13, 14]]
    assert tab.locator(".literal.member").all_inner_texts() == ["x5", "x4", "x3", "x2", "x1"]
    assert tab.locator(".literal.false").count() == 10
    assert tab.locator(".clause.satisfied").count() == 5


def test_a_large_page_says_what_it_leaves_out(visit):
    tab = visit([*planted(random.Random(0), 6, 18), [7], [-7]], node=55)
    included = tab.locator("#node option").count()
    assert 1 < included < 56
    assert f"every step of {included} of the 56 nodes" in tab.inner_text("#scope")
    assert tab.input_value("#node") == "55"


@pytest.mark.parametrize("source", [[], [[]], [[1]], [[1], [-1]], Graph(0), Graph(2), FIFTEEN])
def test_every_step_of_an_odd_input_has_words(visit, source):
    tab = visit(source)
    texts = tab.evaluate("""() => Array.from({length: +slider.max + 1}, () => {
        const text = caption.innerText; next.click(); return text; })""")
    assert len(texts) >= 2
    assert not [text for text in texts if "undefined" in text or "null" in text]
    assert tab.is_disabled("#next")


def test_markup_in_names_stays_text(visit):
    names = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "<!-- $data"]
    title = "</title><b>$script&amp;.clq"
    tab = visit(Graph(3, [(0, 1), (0, 2), (1, 2)], labels=names), title)
    assert tab.inner_text("h1") == title
    assert tab.title().startswith(title)
    assert tab.locator("#node option").all_text_contents() == names
    tab.keyboard.press("ArrowRight")
    assert tab.inner_text("#headline") == f"{names[1]} names its neighbours"
    assert tab.locator("img, b").count() == 0
    assert tab.locator("script").count() == 2


def test_two_explanations_step_apart_in_one_notebook(browser):
    hostile = '"></iframe></script><img src=x onerror=alert(1)>&amp;'
    first, second = explain([[1, 2], [-2]], names={1: hostile}), explain(SMALLEST_MISS)
    tab, noise = browser.new_page(viewport={"width": 800, "height": 1400}), []
    for event in ("console", "pageerror", "dialog"):
        tab.on(event, lambda item: noise.append(item))
    tab.set_content(first._repr_html_() + second._repr_html_())
    one, two = (tab.frame_locator("iframe").nth(index) for index in range(2))
    one.get_by_role("button", name="Result").click()
    two.locator("#next").click()
    assert one.locator(".literal").first.inner_text() == hostile
    assert hostile in one.locator(".assignment").inner_text()
    assert (chapter(tab.frames[1]), chapter(tab.frames[2])) == ("Result", "Phase 1")
    assert tab.frames[2].evaluate("document.documentElement.scrollHeight <= innerHeight")
    tab.close()
    assert noise == []
