"""What a new plant or consumer would pay at each candidate node."""
