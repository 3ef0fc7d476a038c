"""Print a benchmark's table, and keep it where the manual includes it."""

from pathlib import Path

RESULTS = Path(__file__).parents[1] / "docs" / "results"


def report(name, header, rows):
    lines = [header, ["---"] * len(header), *rows]
    text = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
    print(f"\n{name}\n{text}", flush=True)
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.md").write_text(text, encoding="utf-8")


def percent(share):
    return f"{100 * share:.1f}"
