"""Check readings and printed values by general rules. The audit reports, and changes nothing."""

from pumplib.analysis.audit._finding import Finding
from pumplib.analysis.audit._run import audit_run

__all__ = ["Finding", "audit_run"]
