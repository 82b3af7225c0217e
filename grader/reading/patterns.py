"""Regular expressions that are compiled when they are first used.

The readers have hundreds. One sheet needs few of them, and compiling them all would take longer
than marking it a hundred times.
"""

import re
from typing import Any, AnyStr, cast


class _Uncompiled:
    def __init__(self, pattern: str | bytes, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> Any:
        """Python asks only for what the object lacks, so each method comes through here once."""
        found = getattr(re.compile(self.pattern, self._flags), name)
        setattr(self, name, found)
        return found


def regex(pattern: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """Like `re.compile`. Call the result's own methods, and do not pass it to those of `re`."""
    return cast(re.Pattern[AnyStr], _Uncompiled(pattern, flags))
