"""From bytes to rows, cells and numbers.

A `source` is decompressed, and decoded into `lines`. `splitting` cuts a line into cells. `rows`
gathers the arcs: their `ends`, whose `spelling` may raise a doubt, their `numerals`, and any
`words` on their direction. In a large file the compiled `scanner` takes the plain rows first,
and `numbering` turns their labels into positions. `escaping` keeps a label whole in a spreadsheet.
"""
