"""The official schemas in the corpus, with their imports mapped to its files."""

from functools import cache

from lxml import etree


@cache
def schema(corpus, *names):
    folder = corpus / "schemas"
    local = {file.name: file for part in ("dc", "oai") for file in (folder / part).iterdir()}
    local["xml.xsd"] = folder / "xml.xsd"

    class Local(etree.Resolver):
        def resolve(self, url, _, context):
            name = url.rpartition("/")[2]
            is_shared = url.startswith("http") or name == "xml.xsd"
            return self.resolve_filename(str(local[name]), context) if is_shared else None

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Local())
    files = [folder / name for name in names]
    imports = "".join(
        f'<import namespace="{etree.parse(file).getroot().get("targetNamespace")}" schemaLocation="{file}"/>'
        for file in files
    )
    # The corpus lacks the schema of provenance, and OAI-PMH's wants one for whatever is in `about`.
    target = 'targetNamespace="http://www.openarchives.org/OAI/2.0/provenance"'
    imports += '<element name="provenance"/>'
    text = f'<schema {target} xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    return etree.XMLSchema(etree.fromstring(text, parser))


def assert_valid(corpus, xml, *names):
    schema(corpus, *names).assertValid(
        etree.fromstring(xml.encode() if isinstance(xml, str) else xml)
    )


OAI = ("oai/OAI-PMH.xsd", "oai/oai_dc.xsd", "oai/oai-identifier.xsd")
ESE = ("ese/ESE-V3.4.xsd",)
EDM = ("edm/EDM.xsd",)
