"""The workbench: the pages under /curate."""
