"""Readers for MPS, QPS, sparse SDPA, CBF and MATLAB files."""

from kernelipm.formats.limits import PER_COEFFICIENT as PER_COEFFICIENT
from kernelipm.formats.limits import check_memory as check_memory
from kernelipm.formats.reading import find_problems, problem_name, read_problem

__all__ = ["find_problems", "problem_name", "read_problem"]
