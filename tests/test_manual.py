import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


@pytest.mark.parametrize(
    "pattern", [r"\(docs/[^)]+\)", r"\d[\d.,]*\d%?", r"(?m)^    (\S.*?)(?: {2,}#.*)?$", r"(?m)^#+"]
)
def test_both_readmes_have_the_same_links_figures_commands_and_sections(pattern):
    english, chinese = (
        sorted(re.findall(pattern, (ROOT / name).read_text("utf-8")))
        for name in ("README.md", "README.zh.md")
    )
    assert english and english == chinese


def test_every_link_leads_to_a_page_and_a_heading():
    links = [
        (page.parent / (name or page.name), anchor)
        for page in PAGES
        for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8"))
    ]
    assert len(links) > 40
    for path, anchor in links:
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
