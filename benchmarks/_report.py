"""Print a benchmark's table, and write it into the manual.

A page shows a table between `<!-- table: NAME -->` and `<!-- end -->`. If a page links to
`tables/NAME.csv`, that file gets every row, and the page needs to show only some, or none.
"""

import csv
import re
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"

# The rows that a page shows of a long table: those with one of these values in each named column.
EXCERPTS = {
    "companions_size": {
        "test": [
            "AraiKurozumiTest()",
            "BaiPerronTest()",
            "GregoryHansenTest()",
            "KPSSTest()",
            "LeeStrazicichTest()",
        ]
    },
    "forecast_transformers": {"seasons": ["removed"]},
    "gls_size": {"T": ["100"], "(level, slope)": ["(0, 0)"]},
    "union_others": {
        "series": [
            "walk with two breaks",
            "walk with MA(-0.4, -0.2) steps",
            "walk with MA(-0.8) steps",
            "walk plus an AR(1.2, -0.6) cycle",
            "walk plus an AR(1.5, -0.7) cycle",
            "walk, steps triple in size",
            "root 0.3 with two breaks",
            "root 0.8",
        ]
    },
}


def report(name, header, rows):
    """Print the whole table, and bring its place in a page and its CSV file up to date."""
    header = [str(cell) for cell in header]
    rows = [[str(cell) for cell in row] for row in rows]
    print(f"\n{name}\n{markdown(header, rows)}", flush=True)
    texts = {page: page.read_text("utf-8") for page in DOCS.glob("*.md")}

    file = f"tables/{name}.csv"
    is_linked = any(f"]({file})" in text for text in texts.values())
    if is_linked:
        write_csv(DOCS / file, [header, *rows])

    place = re.compile(rf"(<!-- table: {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    pages = [page for page, text in texts.items() if place.search(text)]
    shown = markdown(header, excerpt(name, header, rows))
    for page in pages:
        text = place.sub(lambda found: f"{found[1]}\n{shown}\n{found[2]}", texts[page])
        page.write_text(text, encoding="utf-8")
    if not pages and not is_linked:
        print(f"No page of the manual has a place for the table {name}.", flush=True)


def excerpt(name, header, rows):
    """Keep the rows that EXCERPTS names, or all if they no longer fit the table."""
    wanted = EXCERPTS.get(name, {})

    def is_wanted(row):
        cells = dict(zip(plain(header), plain(row), strict=False))
        return all(cells.get(column) in values for column, values in wanted.items())

    kept = [row for row in rows if is_wanted(row)]
    if not kept:
        print(f"EXCERPTS matches no row of {name}, so its page shows them all.", flush=True)
    return kept or rows


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(line) + " |\n" for line in lines)


def plain(cells):
    return [cell.replace("`", "") for cell in cells]


def write_csv(path, lines):
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(map(plain, lines))


def percent(share):
    return f"{100 * share:.1f}"
