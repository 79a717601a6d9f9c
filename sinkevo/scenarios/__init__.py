"""Private. What each page offers: one package per paper, and the types that declare it."""
