from ..history import is_blank, is_same_unit

__all__ = ["is_blank", "is_same_unit"]
