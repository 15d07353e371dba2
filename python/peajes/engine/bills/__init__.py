"""The one place where a bill is put together: the method's entry, the rules' entries, and the balance."""
