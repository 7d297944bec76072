"""The readers of files. docs/formats.md has their rules, and reading.py is the way in.

A `File` gives lines of text. The reader of its format cuts those into parts, one for each object,
and reads a part as a value. A `Kind`, such as a design, makes its object from that value. Wherever
a file could be read in two ways, a reader raises `SeveralReadings`, and doubts.py tries both.
"""
