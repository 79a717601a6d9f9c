"""Private. One function per kind of picture, and the theme."""
