"""What it takes to be right inside sktime and scikit-learn."""
