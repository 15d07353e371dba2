"""The signs of a bill that adds up and still cannot be defended, in order of the money at stake."""
