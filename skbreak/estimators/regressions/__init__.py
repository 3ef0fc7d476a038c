"""From parameters and labelled data to a regression with breaks, and back."""
