from ..history.files import changed_files

__all__ = ["changed_files"]
