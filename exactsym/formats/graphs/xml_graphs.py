"""GraphML and GEXF. NetworkX's readers expand entities and refuse mixed directions, so they are read here."""

from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from exactsym.core.errors import InputError, quoted
from exactsym.core.limits import within
from exactsym.formats.graphs.described import Described
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading

_FORMATS = {"graphml": "GraphML", "gexf": "GEXF"}
_LISTS = ("graph", "nodes", "edges")


class _Collector:
    """Takes the parser's events and builds no tree, so that memory follows the graph and not the file."""

    def __init__(self) -> None:
        self.found = Described()
        self.format = ""
        self._open: list[str] = []
        self._graphs = 0
        self._directed = False
        self._names: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, object]] = {"node": {}, "edge": {}, "all": {}, "graph": {}}
        self._declaring = ("all", "")
        self._owner: tuple[str, dict[str, object]] = ("graph", {})
        self._key = ""
        self._text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition("}")[2]
        parent = self._open[-1] if self._open else None
        self._open.append(name)
        within(len(self._open), 1000, "levels of nesting")
        if parent is None:
            if name not in _FORMATS:
                raise InputError(
                    f"it is XML that starts with {quoted(name)}, not GraphML; export it as GraphML"
                )
            self.format = _FORMATS[name]
        elif "data" in self._open[:-1]:
            return
        elif name == "graph" or (name, parent) == ("nodes", "node"):
            self._graph(attributes)
        elif name in ("node", "edge", "hyperedge") and parent in _LISTS:
            self._member(name, attributes)
        elif name == "attributes":
            self._declaring = (attributes.get("class", "all"), "")
        elif name in ("key", "attribute"):
            kind, key = attributes.get("for", self._declaring[0]), attributes.get("id", "")
            self._declaring = (kind, attributes.get("attr.name", attributes.get("title", key)))
            self._names[kind, key] = self._declaring[1]
        elif name == "attvalue":
            self._set(attributes.get("for", attributes.get("id", "")), attributes.get("value", ""))
        elif name in ("data", "default"):
            self._key, self._text = attributes.get("key", ""), []
        elif parent in ("node", "edge") and name != "attvalues":
            self._owner[1].setdefault(name, None)

    def _graph(self, attributes: dict[str, str]) -> None:
        self._graphs += 1
        if self._graphs > 1:
            raise InputError("it holds several graphs, or nested ones; save one flat graph in each file")
        if attributes.get("mode") == "dynamic":
            raise InputError(
                "the graph changes with time; export one moment of it, or a matrix for each step"
            )
        self._directed = attributes.get("edgedefault", attributes.get("defaultedgetype")) == "directed"

    def _member(self, name: str, attributes: dict[str, str]) -> None:
        if name == "hyperedge":
            raise InputError("it has a hyperedge; write each link as an edge between two nodes")
        own = ("id", "source", "target", "directed", "type")
        values = (
            self._defaults["all"]
            | self._defaults[name]
            | {k: v for k, v in attributes.items() if k not in own}
        )
        self._owner = (name, values)
        if name == "node":
            if "id" not in attributes:
                raise InputError(f"node {len(self.found.nodes) + 1} has no id; give it one")
            self.found.node(attributes["id"], values)
            return
        if not {"source", "target"} <= attributes.keys():
            raise InputError(f"edge {len(self.found.links) + 1} needs both a source and a target; add them")
        way = attributes.get("directed", attributes.get("type", str(self._directed))).lower()
        self.found.link(
            (attributes["source"], attributes["target"]), way in ("true", "1", "directed"), values
        )

    def _set(self, key: str, value: str) -> None:
        kind, values = self._owner
        name = self._names.get((kind, key), self._names.get(("all", key), key))
        values[name] = value
        if kind == "graph":
            self.found.graph_attributes.append(name)

    def data(self, text: str) -> None:
        if self._open[-1:] in (["data"], ["default"]):
            self._text.append(text)

    def end(self, tag: str) -> None:
        name = self._open.pop()
        if "data" in self._open:
            return
        if name == "data":
            self._set(self._key, "".join(self._text).strip())
        elif name == "default":
            self._defaults.setdefault(self._declaring[0], {})[self._declaring[1]] = "".join(
                self._text
            ).strip()
        elif name in ("node", "edge"):
            self._owner = ("graph", {})

    def close(self) -> None:
        return None


def read_xml(text: str, _options: ReadOptions) -> Reading:
    collector = _Collector()
    parser = DefusedXMLParser(target=collector)
    try:
        parser.feed(text.lstrip())
        parser.close()
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are never expanded; remove its DOCTYPE") from None
    except ParseError as error:
        raise InputError(f"not valid XML ({error}); mend it there, or export it again") from None
    return collector.found.reading(collector.format)
