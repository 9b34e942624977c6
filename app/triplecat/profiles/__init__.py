"""SHACL shapes as application profiles: verdicts, plain-language problems and field lists."""
