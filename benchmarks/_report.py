"""Print a benchmark's table, and write it into the page of the manual that shows it."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def report(name, header, rows):
    """Replace what stands between `<!-- table: NAME -->` and `<!-- end -->` in the manual."""
    lines = [header, ["---"] * len(header), *rows]
    table = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
    print(f"\n{name}\n{table}", flush=True)
    place = re.compile(rf"(<!-- table: {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    pages = [page for page in DOCS.glob("*.md") if place.search(page.read_text("utf-8"))]
    for page in pages:
        text = place.sub(lambda found: f"{found[1]}\n{table}\n{found[2]}", page.read_text("utf-8"))
        page.write_text(text, encoding="utf-8")
    if not pages:
        print(f"No page of the manual has a place for the table {name}.", flush=True)


def percent(share):
    return f"{100 * share:.1f}"
