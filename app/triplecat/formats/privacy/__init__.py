"""What a source says of who may see its records and fields."""
