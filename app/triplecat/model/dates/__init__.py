"""Reads a date, as a standard or a cataloguer writes it, into the span of time that it covers."""

from triplecat.model.dates.reader import read_date, read_w3cdtf
from triplecat.model.dates.spans import DateFault, DateReading, DateSpan, Day, Precision

__all__ = ["DateFault", "DateReading", "DateSpan", "Day", "Precision", "read_date", "read_w3cdtf"]
