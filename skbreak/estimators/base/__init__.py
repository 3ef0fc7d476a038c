"""What the estimators share: base classes, fitted state, and its storage."""
