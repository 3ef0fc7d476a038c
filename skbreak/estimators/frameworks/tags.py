"""The tags of sktime's that several estimators have."""

PROJECT_TAGS = {"authors": "skbreak developers", "maintainers": "skbreak developers"}
RANDOM_TAGS = {"capability:random_state": True, "property:randomness": "derandomized"}
