"""What a load says when a curator's edit gives way."""

EDIT_CONFLICT = (
    "This field was edited here, and the file has changed it too. The file's value is taken."
)
EDIT_REPLACED = "This field was edited here, and --replace takes the file's value."
OVERWRITTEN_EDITS = (EDIT_CONFLICT, EDIT_REPLACED)
