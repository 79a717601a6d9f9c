"""Private. Checks the input, looks in the cache, computes, and returns a Result."""
