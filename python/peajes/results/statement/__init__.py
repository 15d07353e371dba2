"""The figures of an agent's statement. They hold nothing of any other agent."""
