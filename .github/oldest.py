"""Print pip constraints that hold each dependency at the oldest release series allowed."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
for requirement in project["dependencies"] + project["optional-dependencies"]["plot"]:
    if ">=" in requirement:
        print(requirement.replace(">=", "==") + ".*")
