"""A run's values, which can be changed under any name that the reader sees."""

from collections.abc import Callable, Mapping
from typing import Any

from reliability.formulas.given import name_of
from reliability.names import essence


class Values(dict[str, Any]):
    """Numbers and laws by symbol name. `values | {"lam": 0.002}` is a copy with one of them changed.

    A name may be the parameters cell's (`lam`), the formulas' (`lambda`, `λ`), or the symbol itself.
    A new `repair_law` or `repair_cv` gives new laws.
    """

    def __init__(
        self,
        values: Mapping[str, Any],
        symbols: Mapping[str, str],
        laws: Callable[[str, float | None], Mapping[str, Any]],
        family: str,
    ) -> None:
        self._symbols, self._laws, self._family = symbols, laws, family
        super().__init__(values)
        for name in values:  # the parameters cell may hold `λ` beside `lam`
            if (usual := self._name(name)) != name:
                super().__setitem__(usual, self.pop(name))

    def _name(self, key: Any) -> str:
        name = name_of(key)
        known = {essence(other): other for other in (*reversed(self), *self._symbols.values())}
        known |= {essence(parameter): symbol for parameter, symbol in self._symbols.items()}
        return known.get(essence(name), name)

    def __missing__(self, key: Any) -> Any:
        if (name := self._name(key)) not in self:
            raise KeyError(key)
        return self[name]

    def __setitem__(self, key: Any, value: Any) -> None:
        self.update({key: value})

    def update(self, *others: Any, **named: Any) -> None:
        changes = {self._name(key): value for key, value in dict(*others, **named).items()}
        if changes.keys() & {"repair_law", "repair_cv"}:
            family = changes.pop("repair_law", self._family)
            super().update(self._laws(family, changes.get("repair_cv", self.get("repair_cv"))))
            self._family = family
        super().update(changes)

    def copy(self) -> "Values":
        return Values(self, self._symbols, self._laws, self._family)

    def __ior__(self, changes: Any) -> "Values":  # type: ignore[override]
        self.update(changes)
        return self

    def __or__(self, changes: Any) -> "Values":  # type: ignore[override]
        return self.copy().__ior__(changes)

    def __reduce__(self) -> tuple[Any, ...]:
        return Values, (dict(self), self._symbols, self._laws, self._family)
