"""Spreadsheets: CSV, TSV and workbooks."""
