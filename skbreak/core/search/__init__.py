"""The search for break dates: regime costs, branch and bound, and the envelope."""
