"""The figures that the papers print, and the ledger that checks them."""

from pensionkit.printed._ledger import Disagreement, Ledger

__all__ = ["Disagreement", "Ledger"]
