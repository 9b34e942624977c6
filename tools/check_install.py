"""Installs Triplecat outside the checkout, from a wheel and from git, and runs the demo of each."""

import os
import re
import subprocess
import sys
import tempfile
import urllib.parse
import urllib.request
from pathlib import Path

ROOT = Path(__file__).parents[1]
QUERY = "ASK { ?record <https://w3id.org/triplecat/ns#profile> ?profile }"


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def check_demo(triplecat: Path, folder: Path) -> None:
    folder.mkdir()
    environment = {key: value for key, value in os.environ.items() if "TRIPLECAT" not in key}
    command = [str(triplecat), "demo", "--port", "0"]
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with subprocess.Popen(
        command, cwd=folder, env=environment, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            for line in server.stderr or ():
                if announced := re.search(r"Serving .* at (\S+)", line):
                    break
                print(line, end="")
            else:
                sys.exit("The demo ended without serving.")
            for path in ("", "ontology", "profiles/dc", "static/style.css"):
                fetch(announced[1] + path).close()
            with fetch(f"{announced[1]}sparql?query={urllib.parse.quote(QUERY)}") as answer:
                if b"true" not in answer.read():
                    sys.exit("The demo holds no records.")
        finally:
            server.terminate()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        # By way of the source distribution, so that a file missing from either shows.
        run(sys.executable, "-m", "build", "--outdir", work, ROOT)
        run(sys.executable, "-m", "venv", work / "venv")
        pip = (work / "venv/bin/pip", "--disable-pip-version-check")
        sources = {"wheel": str(next(work.glob("*.whl"))), "git": f"git+{ROOT.as_uri()}"}
        for kind, source in sources.items():
            run(*pip, "install", "--quiet", "--constraint", ROOT / "constraints.txt", source)
            check_demo(work / "venv/bin/triplecat", work / kind)
            run(*pip, "uninstall", "--yes", "triplecat")
            print(f"Installed from {kind}, the demo works.")


if __name__ == "__main__":
    main()
