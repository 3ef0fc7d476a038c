"""The sktime estimators, and the input layer that turns labels into positions."""
