"""Compiles a kernel once with Numba, and from then on loads its machine code without Numba.

Importing Numba and reading its own cache takes longer than all the arithmetic on S10. The kernels call
nothing outside themselves, so their object code can be kept and linked by llvmlite alone.
"""

import ctypes
import hashlib
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numpy as np
from llvmlite import binding

from exactsym.engines.convolution import code_cache

_SYMBOL = "exactsym_kernel"
_loading = threading.Lock()

Argument = int | np.ndarray[Any, Any]


def bound(name: str, *arguments: Argument) -> Callable[[int, int], None]:
    """A kernel with all its arguments but the first two. A call releases the interpreter's lock."""
    if not all(isinstance(each, int) or each.flags.c_contiguous for each in arguments):
        raise ValueError("a kernel takes contiguous arrays")
    with _loading:
        function, _ = _load(name, (None, None, *(getattr(each, "dtype", None) for each in arguments)))
    # A pointer made in this way keeps its array alive.
    raw = [each if isinstance(each, int) else each.ctypes.data_as(ctypes.c_void_p) for each in arguments]
    return lambda first, last: function(first, last, *raw)


@cache
def _load(name: str, dtypes: tuple[Any, ...]) -> tuple[Callable[..., None], object]:
    """The function, and the owner of its code. An integer argument has None for its type."""
    kinds = tuple("" if dtype is None else dtype.name for dtype in dtypes)
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    prototype = ctypes.CFUNCTYPE(None, *(ctypes.c_void_p if kind else ctypes.c_int64 for kind in kinds))
    key = hashlib.sha256(repr((kinds, _fingerprint())).encode()).hexdigest()[:32]
    code = code_cache.read(f"{name}-{key}")
    if code is None:
        compiled = _compile(name, kinds)
        code = _object_code(compiled)
        if code is None:
            return prototype(compiled.address), compiled
        code_cache.write(f"{name}-{key}", code)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return prototype(engine.get_function_address(_SYMBOL)), engine


@cache
def _processor() -> tuple[str, str, str]:
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system.
        features = ""
    return binding.get_process_triple(), binding.get_host_cpu_name(), features


@cache
def _fingerprint() -> tuple[object, ...]:
    """All that the machine code depends on."""
    here = Path(__file__)
    sources = [here, here.with_name("radix.py"), *sorted(here.parent.glob("kernels/*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    return _processor(), llvmlite.__version__, digest


def _machine() -> Any:
    triple, cpu, features = _processor()
    target = binding.Target.from_triple(triple)
    # The relocation models that LLVM's loader supports, as Numba chooses them.
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(cpu, features, opt=3, reloc=relocation, jit=True)


def _compile(name: str, kinds: tuple[str, ...]) -> Any:
    from numba import cfunc, config, types

    # NUMBA_DISABLE_JIT is for debugging the user's own code. The kernels cannot run as Python.
    disabled, config.DISABLE_JIT = config.DISABLE_JIT, False
    try:
        from exactsym.engines.convolution import kernels

        signature = types.void(*(types.CPointer(getattr(types, k)) if k else types.int64 for k in kinds))
        return cfunc(signature, error_model="numpy")(getattr(kernels, name))
    finally:
        config.DISABLE_JIT = disabled


def _object_code(compiled: Any) -> bytes | None:
    """The kernel as an object file; None if this version of Numba made it call into Numba."""
    module, machine = binding.parse_assembly(compiled.inspect_llvm()), _machine()
    # With one way in, LLVM sees that the kernel cannot raise, and drops Numba's handling of errors.
    for function in module.functions:
        if function.name == compiled.native_name:
            function.name = _SYMBOL
        elif not function.is_declaration:
            function.linkage = "internal"
    passes = binding.create_new_module_pass_manager()
    passes.add_ipsccp_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, binding.create_pass_builder(machine, binding.create_pipeline_tuning_options()))
    if any(each.is_declaration and not each.name.startswith("llvm.") for each in module.functions):
        return None
    if any(each.is_declaration for each in module.global_variables):
        return None
    return bytes(machine.emit_object(module))
