from ..folder.latest import Candidate, for_unit, in_folder

__all__ = ["Candidate", "for_unit", "in_folder"]
