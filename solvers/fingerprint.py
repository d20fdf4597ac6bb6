"""A hash of the source that a solver's numbers come from."""

import ast
import gc
import hashlib
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .registry import MODULES

_ROOT = Path(__file__).parent
_PARSING = threading.Lock()


@cache
def source_fingerprint(solver_name: str) -> str:
    """SHA-256 over the solver's module and every module of this package that it imports, however indirectly."""
    return hashlib.sha256(repr(sorted(solver_sources(solver_name, _ROOT).items())).encode()).hexdigest()


def solver_sources(solver_name: str, root: Path) -> dict[str, str]:
    """The text of each file that counts, by its path under `root`."""
    # Every number passes through the evaluation; a new line in the registry changes none.
    sources = {"evaluation.py": (root / "evaluation.py").read_text(encoding="utf-8")}
    waiting = [_file(root.joinpath(*MODULES[solver_name].split(".")))]
    while waiting:
        path = waiting.pop()
        if not path.is_file() or not path.is_relative_to(root):
            continue
        name = path.relative_to(root).as_posix()
        if name not in sources and name != "registry.py":
            sources[name] = path.read_text(encoding="utf-8")
            waiting += _imported(_parsed(sources[name]), path, root)
    return sources


@cache
def _parsed(source: str) -> ast.AST:
    # Before Python 3.11.8, a parse fails if a garbage collection in its midst lets another thread parse.
    with _PARSING:
        collecting = gc.isenabled()
        gc.disable()
        try:
            return ast.parse(source)
        finally:
            if collecting:
                gc.enable()


def _file(module: Path) -> Path:
    return module / "__init__.py" if (module / "__init__.py").is_file() else module.with_suffix(".py")


def _imported(tree: ast.AST, path: Path, root: Path) -> Iterator[Path]:
    for node in ast.walk(tree):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        level, module = getattr(node, "level", 0), getattr(node, "module", None)
        for alias in node.names:
            dotted = f"{module}.{alias.name}" if module else alias.name
            if level or dotted.startswith(f"{__package__}."):
                base = path.parents[level - 1] if level else root
                target = base.joinpath(*dotted.removeprefix(f"{__package__}.").split("."))
                # What is imported is a module, or else a name in one.
                yield _file(target) if _file(target).is_file() else _file(target.parent)
