"""Optional dependencies."""

import importlib
from types import ModuleType


def require(module: str, extra: str) -> ModuleType:
    """Import a module, or name the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This needs {module}, from sincsum's '{extra}' extra. "
            f'In a clone of sincsum, run: pip install ".[{extra}]"'
        ) from error
