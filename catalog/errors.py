"""Faults of a store, as opposed to bad input."""


class CatalogError(RuntimeError):
    """A table is damaged, or cannot be read or written. The message names the cause and the cure."""


def damaged(where: object, fault: str) -> CatalogError:
    return CatalogError(
        f"The table at {where} is damaged: {fault}. Run `lensatlas verify --repair`, or build it again from its spec."
    )
