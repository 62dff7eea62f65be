"""One way in for every source of a basis."""

from pensionkit.bases._published import published
from pensionkit.basis import Basis


def load_basis(source: str) -> Basis:
    """A recovered basis by name, or a published table as `soa:ID`."""
    if source.startswith("soa:"):
        return published(int(source[4:]))
    from pensionkit.bases._recovered import recovered_basis

    return recovered_basis(source)
