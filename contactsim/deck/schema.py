"""The JSON Schema of a deck. `make schema` writes it to schemas/."""

import json
from typing import Any

from contactsim.deck.model import Sections
from contactsim.deck.problems import KeyPath
from contactsim.deck.sections.analysis import ANALYSES

_PUBLISHED_NAMES = {f"{name}Section": name for name in ("Bearing", "Curve", "Layer", "Link", "Rail", "Releases")}
_PUBLISHED_NAMES["FrameSpringSection"] = "Spring"
"""The schema's definitions keep these names, which other schemas may refer to."""


def json_schema() -> dict[str, Any]:
    """The schema for editors. It knows each key's form, but not the rules between keys or the units' dimensions."""
    text = json.dumps(Sections.model_json_schema())
    for name, published in _PUBLISHED_NAMES.items():
        text = text.replace(f'"{name}"', f'"{published}"').replace(f'/{name}"', f'/{published}"')
    schema = json.loads(text)
    schema["$defs"] = dict(sorted(schema["$defs"].items()))
    properties = schema["properties"]
    properties["analysis"] = {"anyOf": [{"enum": list(ANALYSES)}, properties["analysis"]]}
    properties["structure"] = {**properties["bridge"], "description": "A second name for bridge"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_tidied(schema), "title": "contactsim deck"}


def unit_of(path: KeyPath) -> str:
    """The SI unit of the number at a key, or "SI" where the schema does not tell."""
    schema = Sections.model_json_schema()

    def units(node: Any, path: KeyPath) -> set[str]:
        if not isinstance(node, dict):
            return set()
        if not path and ("x-unit" in node or node.get("type") == "integer"):
            return {node.get("x-unit", "1")}
        same = [
            *node.get("anyOf", []),
            *node.get("oneOf", []),
            schema["$defs"].get(node.get("$ref", "").split("/")[-1]),
        ]
        if not path:
            below = node.get("items")
        elif isinstance(path[0], int):
            below = dict(enumerate(node.get("prefixItems", []))).get(path[0], node.get("items"))
        else:
            below = node.get("properties", {}).get(path[0], node.get("additionalProperties"))
        return units(below, path[1:]).union(*(units(other, path) for other in same))

    found = units(schema, path)
    return found.pop() if len(found) == 1 else "SI"


def _tidied(node: Any) -> Any:
    """Without the titles and null defaults that pydantic makes up."""
    if isinstance(node, list):
        return [_tidied(item) for item in node]
    if not isinstance(node, dict):
        return node
    made_up = ("title" if isinstance(node.get("title"), str) else "", "default" if node.get("default") is None else "")
    return {key: _tidied(value) for key, value in node.items() if key not in made_up}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=1))
