"""Lets compiled functions pass a tuple of tables as one pointer. Only a process that compiles imports this.

Numba passes a tuple of arrays as all their fields, which takes longer than most of the board's functions do.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class Reference(types.Type):
    """A pointer to a named tuple, with the tuple's attributes."""

    def __init__(self, tables: Any) -> None:
        self.tables = tables
        super().__init__(f"Reference({tables})")


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.tables).get_value_type().as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.tables[reference.tables.fields.index(name)]


@lower_getattr_generic(Reference)
def _get_table(_context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.tables.fields.index(name)))


@intrinsic
def reference_to(_context: Any, tables: Any) -> Any:
    """Return a reference, which holds until the calling function returns."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(tables)(tables), generate
