"""A hash of the source that a solver's numbers come from."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from .registry import MODULES

_ROOT = Path(__file__).parent


@cache
def source_fingerprint(solver_name: str) -> str:
    """SHA-256 over the solver's module and every module of this package that it imports, however indirectly."""
    sources: dict[str, str] = {}
    waiting = [_ROOT.joinpath(*MODULES[solver_name].split("."))]
    while waiting:
        module = waiting.pop()
        path = module / "__init__.py" if module.is_dir() else module.with_suffix(".py")
        name = path.relative_to(_ROOT).as_posix()
        if name in sources or not path.is_file():
            continue
        sources[name] = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(sources[name])):
            if isinstance(node, ast.ImportFrom) and node.level:
                package = path.parents[node.level - 1]
                names = [node.module] if node.module else [alias.name for alias in node.names]
                waiting += [package.joinpath(*imported.split(".")) for imported in names]
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()
