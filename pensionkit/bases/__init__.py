"""Where a basis comes from: published tables, reconstructed tables and users' files."""

from pensionkit.bases._later import with_mortality
from pensionkit.bases._load import load_basis
from pensionkit.bases._recovering import with_recovery

__all__ = ["load_basis", "with_mortality", "with_recovery"]
