"""Debian's Jena: SHACL validation, then a load into TDB2."""

import shutil
import zipfile
from pathlib import Path

from tests.benchmarks.measuring import measure
from tests.support.workload import PROFILE

JARS = Path("/usr/share/java")
IS_INSTALLED = (JARS / "jena-shacl.jar").exists() and bool(shutil.which("java"))
_NEEDED = "jena-*[a-z2] commons-*[a-z] dexx.collection gson guava http*[a-z] jackson-*[a-z] jakarta.json-api jsonld-java protobuf slf4j-api slf4j-nop thrift titanium-json-ld"


def validate_and_load(work, files):
    # Debian's build looks for its message files in the wrong place.
    with zipfile.ZipFile(JARS / "jena-core.jar") as jar:
        jar.extractall(work / "jena", [name for name in jar.namelist() if "/ext/xerces/" in name])
    jars = [jar for name in _NEEDED.split() for jar in JARS.glob(f"{name}.jar")]
    java = ["java", "-Xmx6g", "-cp", ":".join(map(str, [*jars, work / "jena/org/apache/jena/ext"]))]
    both = work / "both.ttl"
    both.write_bytes(b"".join(file.read_bytes() for file in files))
    validated = measure(*java, "shacl.shacl", "validate", "--shapes", PROFILE, "--data", both)
    return validated, measure(*java, "tdb2.tdbloader", "--loc", work / "tdb2", both)
