"""Print the oldest version of each dependency that pyproject.toml allows, as constraints for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    bound = re.fullmatch(r"([\w.-]+)>=([\d.]+)(,.*)?", requirement)
    if bound is None:
        sys.exit(f"pyproject.toml: give {requirement} a lower bound, as in name>=1.2")
    print(f"{bound[1]}=={bound[2]}")
