"""What only a forecast needs: the weights of the rival trends, damping, and spread."""
