"""Takes a part out of a value by a pattern, in time that grows only with their lengths."""

import re
from collections.abc import Iterable
from functools import lru_cache

PART = "{}"
_NUMBER = "#"


def extracted(text: str, patterns: Iterable[str]) -> str:
    """What stands for `{}` in the first pattern that fits. Empty if it has none, or none fits.

    `*` is any text, and `#` a number.
    """
    for pattern in patterns:
        if found := _compiled(pattern).fullmatch(text):
            return found[1].strip() if found.lastindex else ""
    return ""


@lru_cache(1024)
def _compiled(pattern: str) -> re.Pattern[str]:
    first, *rest = re.split(r"(\*|\{\})", pattern)
    steps = [
        ("(.*?)" if gap == PART else ".*?") + _fixed(text)
        for gap, text in zip(rest[::2], rest[1::2], strict=True)
    ]
    # Each gap but the last ends at the first place where it can, and is not tried again.
    settled = "".join(f"(?>{step})" for step in steps[:-1])
    return re.compile(_fixed(first) + settled + "".join(steps[-1:]), re.S)


def _fixed(text: str) -> str:
    return r"\d{1,20}+".join(map(re.escape, text.split(_NUMBER)))
