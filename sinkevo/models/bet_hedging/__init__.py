"""Offspring split between a risky habitat and a steady one (Jansen & Yoshimura 1998)."""
