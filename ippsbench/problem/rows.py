"""Named tuples with further fields that unpacking does not see."""

from typing import Any, Self


class WithExtras:
    """Goes before a named tuple. Each further field has its default as a class attribute."""

    @classmethod
    def _with(cls, row: tuple[Any, ...], **extras: Any) -> Self:
        made: Self = tuple.__new__(cls, row)  # type: ignore[type-var]
        if given := {key: value for key, value in extras.items() if value != getattr(cls, key)}:
            vars(made).update(given)
        return made

    def _asdict(self) -> dict[str, Any]:
        fields: dict[str, Any] = super()._asdict()  # type: ignore[misc]
        return fields | vars(self)

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**self._asdict() | changes)

    __replace__ = _replace

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"cannot set {name!r}; _replace makes an altered copy")

    def __eq__(self, other: object) -> bool:
        is_same = super().__eq__(other)
        return vars(self) == getattr(other, "__dict__", {}) if is_same is True else is_same

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __repr__(self) -> str:
        fields = ", ".join(f"{key}={value!r}" for key, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"
