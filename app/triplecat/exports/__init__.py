"""Writes records in the formats that aggregators and spreadsheets take."""
