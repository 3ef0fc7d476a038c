"""numba's compiler, less the work that it does more than once.

numba types each operator afresh wherever it stands. It also optimises each helper and makes its
machine code, only to do both again inside every kernel that calls it. The classes here override
private methods to spare that, so `compiler.py` uses them only with releases that were tried.
"""

from functools import cache
from typing import Any

from llvmlite import binding
from numba.core import caching, codegen, compiler, types, typing
from numba.core.runtime import rtsys
from numba.extending import models, register_model


class _Function(types.Function):
    """An operator or a function of numba's, which is typed once for each set of arguments."""

    def __init__(self, templates: tuple) -> None:
        super().__init__(templates)
        self._signatures: dict[tuple, Any] = {}

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        if kws:
            return super().get_call_type(context, args, kws)
        if tuple(args) not in self._signatures:
            self._signatures[tuple(args)] = super().get_call_type(context, args, kws)
        return self._signatures[tuple(args)]


register_model(_Function)(models.OpaqueModel)
_function: Any = cache(_Function)


class _Typing(typing.Context):
    """A view of numba's typing context, whose functions remember their types."""

    def __init__(self, shared: typing.Context) -> None:
        self.__dict__ = shared.__dict__

    def resolve_value_type(self, value: Any) -> Any:
        kind = super().resolve_value_type(value)
        return _function(kind.templates) if type(kind) is types.Function else kind


_typing = cache(_Typing)


class _HelperCode(codegen.JITCodeLibrary):
    """Code that is kept for its callers to link, and that gets no machine code of its own."""

    _final_module: binding.ModuleRef

    def _optimize_final_module(self) -> None:
        module = self._shared_module = self._final_module
        for function in module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = binding.Linkage.linkonce_odr  # a caller may get several copies
        # All that numba goes on to look for in the machine code is the function's environment.
        environments = [str(each) for each in module.global_variables if "NumbaEnv" in each.name]
        self._final_module = binding.parse_assembly("\n".join(environments))


class _KernelCode(codegen.JITCodeLibrary):
    """Code that is optimised in one round, since helpers count no references to prune."""

    def _optimize_functions(self, module: binding.ModuleRef) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        made = self._codegen._module_pass_manager()
        passes, *builder = made if isinstance(made, tuple) else [made]  # numba 0.61 has no builder
        passes.run(self._final_module, *builder)


class Pipeline(compiler.Compiler):
    """numba's usual passes, with the context and the libraries above."""

    def define_pipelines(self) -> Any:
        """Return the passes, once the state that they work on is set up."""
        state = self.state
        state.typingctx = _typing(state.typingctx)
        state.targetctx = state.targetctx.subtarget(typing_context=state.typingctx)
        library = _HelperCode if state.flags.no_cpython_wrapper else _KernelCode
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()


class Cache(caching.FunctionCache):
    """numba's cache on disk, which loads code without setting up all that a compile would need."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        # The files are named by a digest of the source. Older numbas would also compare the time
        # at which it was changed, which does not survive the building of an image.
        self._cache_file._source_stamp = None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled code for a signature, or None if there is none yet."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)
