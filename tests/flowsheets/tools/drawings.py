"""What the two drawing tools make of a flowsheet."""

import json

from idaes_connectivity.base import Connectivity, Mermaid
from idaes_ui.fv.flowsheet import FlowsheetSerializer, validate_flowsheet


def drawn(flowsheet):
    """The visualiser's content, once it is sound and idaes-connectivity has found the same pipes."""
    page = FlowsheetSerializer(flowsheet, "plant").as_dict()
    json.dumps(page, allow_nan=False)
    assert validate_flowsheet(page) == (True, "")
    content, connectivity = page["model"], Connectivity(input_model=flowsheet)
    names = {short: name.removeprefix("fs.") for name, short in connectivity.units.items()}
    theirs = sorted((names[source], names[into]) for source, into in connectivity.connections.values())
    assert theirs == pipes_of(content) != []
    assert set(content["stream_table"]["columns"]) == {"Variable", "Units", *content["arcs"]}
    assert Mermaid(connectivity).write(None).count("-->") >= len(theirs)
    return content


def pipes_of(content):
    return sorted((arc["source"], arc["dest"]) for arc in content["arcs"].values())


def flows_of(content):
    """In kg/s, by pipe, as the stream table has them."""
    table = content["stream_table"]
    rows = [row for row in table["data"] if row[0].startswith("Mass Flow")]  # a liquor has one for each component
    return {
        name: sum(row[at][0] for row in rows if row[at] != "-") for at, name in enumerate(table["columns"]) if at > 1
    }


def largest_imbalance(content):
    """Of the mass that the drawn pipes carry to a unit and from it, over the largest flow."""
    flows, gained = flows_of(content), dict.fromkeys(content["unit_models"], 0.0)
    for name, arc in content["arcs"].items():
        gained[arc["source"]] -= flows[name]
        gained[arc["dest"]] += flows[name]
    inside = [name for name, unit in content["unit_models"].items() if unit["type"] not in ("feed", "product")]
    return max(abs(gained[name]) for name in inside) / max(flows.values())
