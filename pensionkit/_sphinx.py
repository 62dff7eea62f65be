"""The extension's name in a `_config.yml` that a reader of the first release edited."""

from pensionkit._book.sphinx import setup

__all__ = ["setup"]
