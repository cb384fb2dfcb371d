"""What would make a function's law other than the tree of its draws: other randomness, state, no end."""

import ctypes
import dis
import gc
import random
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from time import process_time
from types import (
    BuiltinFunctionType,
    CodeType,
    FrameType,
    FunctionType,
    GeneratorType,
    MethodType,
    ModuleType,
)

from exactsym.core.errors import InputError
from exactsym.schedules.shuffle_code.paths import Abandoned, Path

# One shuffle of a small deck takes microseconds.
RUN_SECONDS = 2
MOST_WATCHED = 100_000
_CLOCKS = ("time", "monotonic", "perf_counter", "process_time", "thread_time", "clock_gettime")
_OUTSIDE = {
    **dict.fromkeys((*_CLOCKS, *(f"{clock}_ns" for clock in _CLOCKS)), "the clock"),
    **dict.fromkeys(("now", "utcnow", "today", "times", "gmtime", "localtime", "strftime"), "the clock"),
    **dict.fromkeys(
        ("urandom", "getrandom"), "the system's randomness (os.urandom, secrets or a new generator)"
    ),
    **dict.fromkeys(("random", "getrandbits", "seed"), "the module random, or a generator of its own"),
    **dict.fromkeys(("open", "input"), "a file or the terminal"),
    "id": "an object's address",
    "getpid": "the number of its process",
}
_LIBRARIES = {*sys.stdlib_module_names, "exactsym", "numpy", "scipy", "sympy"}
_PURE_MODULES = {"bisect", "collections", "copy", "functools", "heapq", "itertools", "math", "operator"}
_OPEN_DOORS = {"__builtins__", "__import__", "eval", "exec", "globals", "id", "input", "open", "vars"}
_ATOMS = (int, float, complex, str, bytes, range, type(None))


def _from_elsewhere(source: str) -> str:
    return f"it uses {source}; only the draws of rng can be followed, so take all randomness from there"


@contextmanager
def watching_calls(path: Path) -> Iterator[None]:
    """Every source of randomness but NumPy's ends in one of a few built-in calls, whatever its alias."""

    def watch(frame: FrameType, event: str, called: BuiltinFunctionType) -> None:
        source = _OUTSIDE.get(called.__name__) if event == "c_call" else None
        # The collector may run its callbacks at any moment, and Hypothesis's reads the clock.
        if source and all(getattr(each, "__code__", None) is not frame.f_code for each in gc.callbacks):
            path.refuse(_from_elsewhere(source))

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(before if callable(before) else None)


@contextmanager
def watching_time(path: Path) -> Iterator[None]:
    """A loop that calls nothing can only be ended from another thread. Counting lines would be too slow."""
    runner, finished = ctypes.c_ulong(threading.get_ident()), threading.Event()

    def watch() -> None:
        run, since = path.runs, process_time()
        while not finished.wait(RUN_SECONDS / 10):
            if run != path.runs:
                run, since = path.runs, process_time()
            elif process_time() - since > RUN_SECONDS:
                path.fault = path.fault or InputError(
                    f"one run took more than {RUN_SECONDS} seconds, so a loop seems to have no end; mend it"
                )
                ctypes.pythonapi.PyThreadState_SetAsyncExc(runner, ctypes.py_object(Abandoned))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


class Surroundings:
    """The global generators, and all that the function can reach by name, as they were at the start."""

    def __init__(self, function: Callable[..., object], path: Path) -> None:
        self._function, self._path = function, path
        self._before = self._now()
        self.is_closed = is_self_contained(function)

    def _now(self) -> dict[str, object]:
        found: dict[str, object] = {_from_elsewhere("the module random"): random.getstate()}
        if numpy_random := sys.modules.get("numpy.random"):
            found[_from_elsewhere("NumPy's global generator")] = _contents(
                numpy_random.get_state(legacy=False)
            )
        for name, value in _reached(self._function).items():
            problem = (
                f"it changes {name}, which outlives the call: a generator of its own, or state kept between "
                "calls; make it depend on cards and rng alone"
            )
            found[problem] = _contents(value)
        return found

    def require_unchanged(self) -> None:
        for problem, state in self._now().items():
            if state != self._before.get(problem):
                self._path.refuse(problem)


@lru_cache(maxsize=1024)
def _names(code: CodeType, operation: str) -> set[str]:
    """The names that such operations use, here and in the functions inside."""
    own = {each.argval for each in dis.get_instructions(code) if operation in each.opname}
    return own.union(*(_names(each, operation) for each in code.co_consts if isinstance(each, CodeType)))


def is_self_contained(value: object, seen: tuple[object, ...] = ()) -> bool:
    """Whether it can name nothing but plain data, pure library code and functions like itself."""
    if isinstance(value, _ATOMS) or any(value is each for each in seen):
        return True
    if isinstance(value, ModuleType):
        return value.__name__ in _PURE_MODULES
    if isinstance(value, BuiltinFunctionType | type):
        return str(value.__module__).lstrip("_") in _PURE_MODULES
    if isinstance(value, FunctionType):
        if _names(value.__code__, "IMPORT") or _names(value.__code__, "LOAD_GLOBAL") & _OPEN_DOORS:
            return False
    elif type(value) not in (list, tuple, dict):
        return False
    parts = _reached(value).values() if isinstance(value, FunctionType) else _parts(value)
    return len(seen) < 20 and all(is_self_contained(part, (*seen, value)) for part in parts)


def _is_library(module: object) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def _reached(function: object) -> dict[str, object]:
    """What outlives a call, by name."""
    if not isinstance(function, FunctionType):
        return {"its own object": function}
    names, found = sorted(_names(function.__code__, "GLOBAL")), dict[str, object]()
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The cell is empty.
            found[name] = cell.cell_contents
    found |= {name: function.__globals__[name] for name in names if name in function.__globals__}
    keys = sorted(_names(function.__code__, "ATTR") | _names(function.__code__, "METHOD"))
    for name, module in list(found.items()):
        if isinstance(module, ModuleType) and not _is_library(module.__name__):
            found |= {f"{name}.{key}": vars(module)[key] for key in keys if key in vars(module)}
    own = {
        "a default argument": (function.__defaults__, function.__kwdefaults__),
        "an attribute": vars(function),
    }
    return found | own


def _contents(root: object) -> list[object]:
    """A flat copy of the data under the object, to compare with a later one."""
    queue, seen, flat = [root], set[int](), list[object]()
    for value in islice(queue, MOST_WATCHED):
        if isinstance(value, _ATOMS):
            flat.append(value)
        elif id(value) not in seen:
            seen.add(id(value))
            parts = _parts(value)
            flat.append((type(value), len(parts)))
            queue += parts
    return flat


def _parts(value: object) -> list[object]:
    if isinstance(value, dict):
        return [*value.keys(), *value.values()]
    if isinstance(value, list | tuple | set | frozenset | deque):
        return list(value)
    if (
        isinstance(value, FunctionType | type)
        and _is_library(value.__module__)
        and "__wrapped__" not in vars(value)
    ):
        return []
    if isinstance(value, FunctionType):
        return list(_reached(value).values())
    if isinstance(value, type):
        return [
            *value.__bases__,
            *(x for key, x in vars(value).items() if key == "__call__" or key[:2] != "__"),
        ]
    if isinstance(value, MethodType | staticmethod | classmethod):
        return [getattr(value, "__self__", None), value.__func__]
    if isinstance(value, GeneratorType):
        return [value.gi_frame and (value.gi_frame.f_lasti, dict(value.gi_frame.f_locals))]
    if isinstance(value, ModuleType):
        return []
    try:
        with warnings.catch_warnings(action="ignore"):
            # What a pickle would hold: the state of an instance, an iterator or a NumPy generator.
            return [type(value), getattr(value, "__self__", None), value.__reduce_ex__(2)]
    except Exception:  # Any class may refuse, each in its own way.
        return [type(value)]
