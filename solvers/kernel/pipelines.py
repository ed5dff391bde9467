"""Numba pipelines that compile the kernel sooner, and to quicker code."""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering

from solvers.kernel.indexing import FromTheStart


class _Scalar(JITCodeLibrary):
    """Loops are neither unrolled nor vectorised: over a trip's few stops, both only cost time."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add("noimplicitfloat")
                function.attributes.add("optsize")
        super().add_ir_module(module)


class _Unbuilt(_Scalar):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "kernel_lowering"
    lowering_class = FromTheStart


class _Pipeline(Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_Lowering if step is NativeLowering else step, name) for step, name in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


class Runnable(_Pipeline):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Scalar(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class LinkedOnly(_Pipeline):
    """For helpers, which stay in LLVM's own form until an entry point links them.

    Numba would optimise each and make machine code of it, and then do both again in every caller.
    """

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags.no_compile = True
        state.library = _Unbuilt(state.targetctx.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        entry_point = object().__dir__  # never called: Numba only needs a built-in to file it under
        state.targetctx.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)
