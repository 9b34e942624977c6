"""Profiles from DC Tabular Application Profiles (https://www.dublincore.org/specifications/dctap/)."""
