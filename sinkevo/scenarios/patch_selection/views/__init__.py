"""The views of any community that chooses among patches in a fluctuating environment."""
