"""What satenum writes, a format to a file. What it reads is in readers/."""

FORMATS = {
    "text": "text.Text",
    "jsonl": "jsonl.JsonLines",
    "csv": "csv.Csv",
    "graph6": "nauty.Graph6",
    "sparse6": "nauty.Sparse6",
    "digraph6": "nauty.Digraph6",
    "dot": "diagrams.Dot",
    "tikz": "diagrams.Tikz",
    "gap": "gap.Gap",
    "mace4": "mace4.Mace4",
    "npy": "npy.Npy",
    "codes": "codes.Codes",
}
"""The one list of the formats of a list, each with the module and class of its writer."""

SUFFIXES = {f".{name}": name for name in FORMATS if name != "text"} | {
    ".g6": "graph6",
    ".s6": "sparse6",
    ".d6": "digraph6",
    ".json": "jsonl",
    ".gv": "dot",
    ".tex": "tikz",
    ".g": "gap",
}
"""The format that the name of a file suggests."""
