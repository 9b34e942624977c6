"""MARC 21, binary and as XML, and its crosswalk to Dublin Core."""
