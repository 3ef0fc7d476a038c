"""The one input layer: containers, time labels, known dates and options."""
