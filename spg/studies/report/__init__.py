"""A study as one page, with its tables and figures as files for a paper."""

from spg.studies.report.writing import write_report

__all__ = ["write_report"]
