"""From parameters and a labelled sample to the model, and from its results back to labels."""
