"""What the estimators of a regression with breaks share."""
