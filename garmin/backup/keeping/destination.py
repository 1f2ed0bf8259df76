from ..folder.destination import names_folder

__all__ = ["names_folder"]
