"""Names the installed code by its content, so that a cache can never offer an old result to changed code.

A release's number would do that only if someone remembered to raise it. The price is that after any upgrade every
manuscript is scored once more, which needs no request.
"""

import hashlib
from importlib.metadata import version
from pathlib import Path

_CODE_AND_DATA = {".py", ".sql", ".toml", ".html", ".css", ".js", ".gz"}
_LIBRARIES_THAT_SHAPE_RESULTS = ("anyascii", "duckdb", "numpy", "pandas", "pyarrow", "rapidfuzz")


def version_of_code(package: Path) -> str:
    """Returns a digest of the package's files, and of the versions of the libraries that could change a result."""
    content = hashlib.sha256()
    for path in sorted(package.rglob("*")):
        if path.suffix in _CODE_AND_DATA and path.is_file():
            content.update(path.relative_to(package).as_posix().encode())
            content.update(path.read_bytes())
    for library in _LIBRARIES_THAT_SHAPE_RESULTS:
        content.update(version(library).encode())
    return content.hexdigest()[:20]


# Worked out on import, so that a process that outlives an upgrade does not file its results under the new code.
CODE_VERSION = version_of_code(Path(__file__).parents[1])
