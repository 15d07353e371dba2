"""The sheets of a settlement. They are views of the ledger, and calculate nothing."""
