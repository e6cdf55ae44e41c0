"""Our own format: its schema, its validation, and the frozen form that is published."""

from scheduling.exchange.term_file.document import as_lists, calendar_data, overlay, report, to_data, version_of, write

__all__ = ["as_lists", "calendar_data", "overlay", "report", "to_data", "version_of", "write"]
