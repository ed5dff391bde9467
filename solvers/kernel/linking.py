"""A Numba pipeline for helpers that only compiled code calls.

Numba optimises each function, makes machine code of it, and then does both again in every caller.
Here a helper stays in LLVM's own form until an entry point links it, which halves the compiling.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unbuilt(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class LinkedOnly(Compiler):
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags.no_compile = True
        state.library = _Unbuilt(state.targetctx.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        entry_point = object().__dir__  # never called: Numba only needs a built-in to file it under
        state.targetctx.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)
