"""Published tables, by their number at the Society of Actuaries."""

from importlib.resources import files

from pensionkit.basis import Basis


def published(number: int) -> Basis:
    """The table of that number, from the copy that pymort ships."""
    from pymort import MortXML

    xml = files("pymort.table_xml").joinpath(f"t{number}.xml")
    table = MortXML(xml.read_text(encoding="utf-8"))
    q = table.Tables[0].Values["vals"]
    return Basis(q.index, q=q, name=table.ContentClassification.TableName)
