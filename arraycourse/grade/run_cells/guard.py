"""Undo a submission's changes to the code that judges it.

This runs in the submission's own process, so it stops monkeypatching and accidents, not a
student who attacks the guard itself.
"""

import builtins
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any

_LIBRARIES = (
    *("builtins", "ast", "importlib", "math", "cmath"),
    *("numpy", "numpy.linalg", "numpy.testing", "sympy", "mpmath"),
)
_FUNCTION_PARTS = ("__code__", "__defaults__", "__kwdefaults__")
_BUILTIN_NAMES = {name for name in vars(builtins) if not name.startswith("_")}
_ABSENT = object()
_CODE_TYPES: dict[type, bool] = {}
#: The code that judges a submission.
PACKAGES = ("arraylib", "arraycourse")


class Libraries:
    """The functions, classes and constants of our packages and of what tests compare with."""

    def __init__(self) -> None:
        self.update()

    def update(self) -> None:
        """Take the libraries as they are now for the originals."""
        self._modules = {
            name: module
            for name, module in sys.modules.copy().items()
            if module and (name in _LIBRARIES or name.partition(".")[0] in PACKAGES)
        }
        self._unshadowed = {
            name: _BUILTIN_NAMES - vars(module).keys() for name, module in self._modules.items()
        }
        self._saved: list[tuple[str, dict[str, Any], str, object]] = []
        self._attributes: list[tuple[str, object, str, object]] = []
        for module_name, module in self._modules.items():
            for name, value in vars(module).items():
                if _is_code(value) or name.isupper():
                    label = f"{module_name}.{name}"
                    self._saved.append((label, vars(module), name, value))
                    if module_name.startswith(PACKAGES):
                        self._save_insides(label, value, module_name)

    def _save_insides(self, label: str, value: object, home: str) -> None:
        """Also save what can be swapped within a function or class: code, defaults and methods."""
        if isinstance(value, FunctionType):
            self._attributes += [(label, value, a, getattr(value, a)) for a in _FUNCTION_PARTS]
            defaults = value.__kwdefaults__ or {}
            self._saved += [(label, defaults, name, defaults[name]) for name in defaults]
        elif isinstance(value, type) and value.__module__ == home:
            for name, member in vars(value).items():
                if isinstance(member, FunctionType | property):
                    self._attributes.append((f"{label}.{name}", value, name, member))
                    self._save_insides(f"{label}.{name}", member, home)

    def restore(self) -> list[str]:
        """Put everything back, and name what had changed."""
        changed = []
        # This loop calls no builtin, since they may be among what it has to mend.
        for label, namespace, name, value in self._saved:
            if namespace.get(name, _ABSENT) is not value:
                namespace[name] = value
                changed.append(label)
        for label, owner, name, value in self._attributes:
            if getattr(owner, name, _ABSENT) is not value:
                setattr(owner, name, value)
                changed.append(label)
        for module_name, module in self._modules.items():
            if sys.modules.get(module_name) is not module:
                sys.modules[module_name] = module
                changed.append(module_name)
            for name in self._unshadowed[module_name] & vars(module).keys():
                if not inspect.ismodule(vars(module)[name]):  # a submodule, imported since
                    del vars(module)[name]
                    changed.append(f"{module_name}.{name}")
        return changed

    def forget_new_checks(self) -> None:
        """Unload the checks that a student's cell imported first, and so could have changed."""
        for name in sys.modules.keys() - self._modules.keys():
            if name.startswith(("arraylib.check.", "arraylib.symbolic.")):
                del sys.modules[name]
                package, _, module = name.rpartition(".")
                if package in sys.modules:
                    vars(sys.modules[package]).pop(module, None)


class Names:
    """What the instructor's cells mean by a name, whatever the student has bound to it since."""

    def __init__(self, namespace: dict[str, Any], students_own: list[str]) -> None:
        self._namespace = namespace
        self._students_own = set(students_own)
        self._given: dict[str, object] = dict.fromkeys(_BUILTIN_NAMES, _ABSENT)

    @contextmanager
    def learning(self, assigned: set[str]) -> Iterator[None]:
        """Remember the modules, functions and classes that an instructor's cell binds."""
        before = dict(self._namespace)
        yield
        for name, value in self._namespace.items():
            if before.get(name, _ABSENT) is not value or name in assigned:
                if _is_code(value):
                    self._given[name] = value
                else:
                    self._given.pop(name, None)

    @contextmanager
    def restored(self, used: set[str]) -> Iterator[None]:
        """Give the names that a test uses the instructor's meaning while it runs."""
        displaced = {}
        for name in (used & self._given.keys()) - self._students_own:
            if self._namespace.get(name, _ABSENT) is not self._given[name]:
                displaced[name] = self._namespace.get(name, _ABSENT)
                self._bind(name, self._given[name])
        try:
            yield
        finally:
            for name, value in displaced.items():
                self._bind(name, value)

    def _bind(self, name: str, value: object) -> None:
        if value is _ABSENT:
            self._namespace.pop(name, None)
        else:
            self._namespace[name] = value


def _is_code(value: object) -> bool:
    """Whether it is a module, a class or a function, and so not data."""
    # Asked of thousands of values after each cell, and settled by the type alone.
    if (kind := type(value)) not in _CODE_TYPES:
        _CODE_TYPES[kind] = (
            inspect.ismodule(value)
            or inspect.isclass(value)
            or inspect.isroutine(value)
            or kind.__name__ in ("ufunc", "_lru_cache_wrapper")
        )
    return _CODE_TYPES[kind]
