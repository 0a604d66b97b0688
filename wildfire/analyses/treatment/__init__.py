"""What fuel breaks gain."""
