"""One model of a document, and its renderers: LaTeX, Typst, HTML and terminal text."""
