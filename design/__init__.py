"""What designers make of a table: plots."""

__all__: list[str] = []
