"""A read-only dict that, unlike `MappingProxyType`, can be hashed and sent to other processes."""

from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


class FrozenDict(dict[K, V]):
    __slots__ = ()

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("this mapping is read-only; build a changed copy instead")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


EMPTY: FrozenDict[Any, Any] = FrozenDict()
_ALREADY_FROZEN = (float, int, FrozenDict, tuple, type(None))


def freeze(owner: object, *fields: str) -> None:
    """Swap a frozen dataclass's mappings and lists for read-only copies."""
    for name in fields:
        value = getattr(owner, name)
        if isinstance(value, _ALREADY_FROZEN):
            continue
        if isinstance(value, Mapping):
            object.__setattr__(owner, name, FrozenDict(value))
        elif isinstance(value, list):
            object.__setattr__(owner, name, tuple(value))
