"""A study as a folder of files: where they are, and how `init` and `upgrade` write them."""

from kernelipm.study.init import is_outdated as is_outdated
from kernelipm.study.init import write_study as write_study
from kernelipm.study.places import STUDY as STUDY
from kernelipm.study.places import kernel_files, visible_files
from kernelipm.study.places import shipped_study as shipped_study
from kernelipm.study.upgrade import upgrade as upgrade

__all__ = ["kernel_files", "visible_files"]
