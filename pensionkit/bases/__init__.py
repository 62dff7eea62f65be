"""Where a basis comes from: published tables, recovered tables and users' files."""

from pensionkit.bases._later import with_mortality
from pensionkit.bases._load import load_basis

__all__ = ["load_basis", "with_mortality"]
