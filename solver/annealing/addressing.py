"""Lets compiled code reach all the kernel's arrays through one pointer.

numba passes a tuple of arrays as some 150 separate words, and checks every index for being negative. The address of a
directory makes the kernel both faster and quicker to compile. No index is checked, and none may be negative.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing import templates

Array = np.ndarray[Any, Any]
WORD = ir.IntType(64)
ENTRY = 3  # Words of the directory for each array: its address, its rows and its columns.


class Arrays:
    """A subclass lists its arrays in SHAPES, with their types and dimensions. None may be replaced later."""

    SHAPES: ClassVar[Mapping[str, tuple[Any, int]]]

    def __init__(self, **arrays: Array) -> None:
        words = []
        for name, (kind, dimensions) in self.SHAPES.items():
            array = np.ascontiguousarray(arrays[name], kind)
            if array.ndim != dimensions:
                raise ValueError(f"{name} should have {dimensions} dimensions")
            setattr(self, name, array)
            words += [array.ctypes.data, len(array), array.shape[-1]]
        self.directory = np.array(words, np.uint64)
        self.address = self.directory.ctypes.data
        self._numba_type_ = DirectoryType(type(self))

    def copy(self) -> Self:
        return type(self)(**{name: getattr(self, name).copy() for name in self.SHAPES})

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Array: ...


class DirectoryType(types.Type):  # type: ignore[misc]
    def __init__(self, owner: type[Arrays]) -> None:
        self.owner = owner
        super().__init__(owner.__name__)


class TableType(types.Type):  # type: ignore[misc]
    def __init__(self, item: Any, dimensions: int) -> None:
        self.item, self.dimensions = item, dimensions
        super().__init__(f"Table({item}, {dimensions})")

    def at(self, index: Any) -> Any:
        return TableType(self.item, 1) if self.dimensions == 2 and isinstance(index, types.Integer) else self.item


def table_model(manager: Any, table: TableType) -> Any:
    members = [("data", types.CPointer(table.item)), ("rows", types.int64), ("columns", types.int64)]
    return extending.models.StructModel(manager, table, members)


def unbox(_kind: DirectoryType, arrays: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(arrays, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return extending.NativeValue(pointer)


def table_named(directory: DirectoryType, name: str) -> TableType:
    kind, dimensions = directory.owner.SHAPES[name]
    return TableType(numba.from_dtype(np.dtype(kind)), dimensions)


class Names(templates.AttributeTemplate):  # type: ignore[misc]
    key = DirectoryType

    def generic_resolve(self, directory: DirectoryType, name: str) -> TableType:
        return table_named(directory, name)


def look_up(context: Any, builder: Any, directory: DirectoryType, pointer: Any, name: str) -> Any:
    first, words = ENTRY * list(directory.owner.SHAPES).index(name), builder.bitcast(pointer, WORD.as_pointer())
    address, rows, columns = (builder.load(builder.gep(words, [WORD(first + n)])) for n in range(ENTRY))
    for word in (address, rows, columns):
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    table = cgutils.create_struct_proxy(table_named(directory, name))(context, builder)
    table.data, table.rows, table.columns = builder.inttoptr(address, table.data.type), rows, columns
    return table._getvalue()


def is_index(index: Any) -> bool:
    return isinstance(index, types.Integer | types.BaseTuple)


def cell(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """The table, and the address that the index leads to."""
    kind, index = signature.args[:2]
    table = cgutils.create_struct_proxy(kind)(context, builder, arguments[0])
    if isinstance(index, types.Integer):
        parts = [(arguments[1], index)]
    else:
        parts = list(zip(cgutils.unpack_tuple(builder, arguments[1]), index, strict=True))
    offset, *columns = (context.cast(builder, value, its, types.int64) for value, its in parts)
    if kind.dimensions == 2:
        offset = builder.add(builder.mul(offset, table.columns), columns[0] if columns else WORD(0))
    return table, builder.gep(table.data, [offset], inbounds=True)


def read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, address = cell(context, builder, signature, arguments)
    if not isinstance(signature.return_type, TableType):
        return context.unpack_value(builder, signature.return_type, address)
    row = cgutils.create_struct_proxy(signature.return_type)(context, builder)
    row.data, row.rows, row.columns = address, table.columns, table.columns
    return row._getvalue()


def write(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    item = signature.args[0].item
    value = context.cast(builder, arguments[2], signature.args[2], item)
    context.pack_value(builder, item, value, cell(context, builder, signature, arguments)[1])


def length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.create_struct_proxy(signature.args[0])(context, builder, arguments[0]).rows


def typed(function: Any, result: Any) -> None:
    """Tell numba what a builtin gives when it is applied to a table."""

    def generic(_template: Any, arguments: Any, _keywords: Any) -> Any:
        if isinstance(arguments[0], TableType) and all(map(is_index, arguments[1:2])):
            plain = [types.unliteral(argument) for argument in arguments]
            return result(*plain)(*plain)
        return None

    templates.infer_global(function)(type("OnTable", (templates.AbstractTemplate,), {"generic": generic}))


def _head(_context: Any, table: Any, _rows: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        part = cgutils.create_struct_proxy(table)(context, builder, arguments[0])
        part.rows = arguments[1]
        return part._getvalue()

    return table(table, types.int64), emit


head: Any = extending.intrinsic(_head)  # head(table, rows) is the table's first so many rows.

extending.register_model(DirectoryType)(extending.models.OpaqueModel)
extending.register_model(TableType)(table_model)
extending.unbox(DirectoryType)(unbox)
extending.infer_getattr(Names)
extending.lower_getattr_generic(DirectoryType)(look_up)
typed(operator.getitem, lambda table, index: table.at(index))
typed(operator.setitem, lambda *_: types.none)
typed(len, lambda _: types.int64)
for _index in (types.Integer, types.BaseTuple):
    extending.lower_builtin(operator.getitem, TableType, _index)(read)
    extending.lower_builtin(operator.setitem, TableType, _index, types.Any)(write)
extending.lower_builtin(len, TableType)(length)
