"""Private. One package per paper: numbers in, frozen results out."""
