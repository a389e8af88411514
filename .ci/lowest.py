"""Print the lowest version of each package that a user's installation may have, for pip."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for group in (project["dependencies"], *(extras[name] for name in extras.keys() - {"test", "dev"})):
    for requirement in group:
        if ">=" in requirement:
            print(requirement.replace(">=", "=="))
print("pyparsing<3.3")  # Later ones warn of how matplotlib 3.8 calls them.
