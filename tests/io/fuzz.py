"""Fuzz a reader: `python tests/io/fuzz.py FORMAT SECONDS [SEED]`. Only `SplabError` may escape.

Each input is a sample with a few random changes, read under random options. One that gives a new
kind of outcome joins the samples. The format `scanner` takes every sample through the compiled
shortcut as well, which must not change the outcome.
"""

import io
import random
import re
import sys
import time
import traceback
import warnings
from contextlib import contextmanager
from unittest import mock

import splab
from splab.io.text import lines

ARCS = "1 2 5\n2 3 -1.5\n3 1 1e3\n"
MM = "%%MatrixMarket matrix "
SAMPLES = {
    "table": [
        ARCS,
        "4\n" + ARCS,
        'Roads;;\n\nvon;nach;Länge\n"a;""b""";Köln;1.204,5\nKöln;c;−3\n',
        "# Undirected graph\n# from\tto\n1\t2\n#2\t3\n",
        "id,source,target,cost,reverse_cost,oneway\n1,1,2,4,7,no\n2,2,3,-1,,-1\n",
        "from_node_id,to_node_id,directed,Type,length,unit\n1,2,0,,5,km\n2,1,1,Undirected,6,m\n",
        "u,v,time,oneway,isolated_node\n# a,b,1,no,\nb,# a,2,no,\n,,,,'007\n",
    ],
    "matrix": [
        "0,5,9\n5,0,2\n9,2,0\n",
        "Title\n;A;B;C\nA;0;4,5;\nB;4;0;1\nC;-;inf;0\n",
        '"1" "2"\n"1" 0 1\n"2" 1.5 0\n',
        "A,B,C\n,1,\n,,\n0,2,\n",
    ],
    "dimacs": ["c roads\nt x\np sp 3 3\nn 1\na 1 2 5\na 2 3 -1.5\na 3 1 inf\n"],
    "textbook": ["4\n3\n" + ARCS, "3 3\n" + ARCS, "3 2\n1 2\n2 3\n"],
    "mtx": [
        MM + "coordinate real general\n%\n3 3 3\n" + ARCS,
        MM + "coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n",
        MM + "array integer skew-symmetric\n3 3\n1\n0\n-2\n",
    ],
    "tntp": [
        "<NUMBER OF NODES> 4\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
        "~\tInit node\tTerm node\tCapacity\tLength (ft)\tFree Flow Time\t;\n"
        "\t1\t2\t9\t6\t0.5\t;\n\t2\t3\t9\t7\t2\t;\n",
        "~ init_node term_node length\n" + ARCS,
    ],
    "konect": ["% bip weighted\n% 3 3 3\n" + ARCS, "% sym positive\n5 2\n1 2 4 1700000000\n"],
    "adjlist": ["#x\n# GMT Mon Jan 1\n# \n0 1 2\n1 2 # a remark\n2\n", "a: b, c\nb: c\nc:\n"],
    "lgl": ["# a\nb 2.5\nc 4\n# b\nc 1\n# d\n", "# 0\n1\n2\n# 1\n2\n"],
    "arrows": ["1 -> 2\n2 <- 3\n3 -- 4\n", '"a b" → c: 2.5;\nc<->d (1)\n', "0 -> 1 2\n1 -> 2 0\n"],
    "graphml": [
        '<?xml version="1.0" encoding="utf-8"?><graphml><key id="w" for="edge" attr.name="weight">'
        '<default>1</default></key><key id="n" for="node" attr.name="name"/>'
        '<graph edgedefault="undirected"><node id="a"><data key="n">x</data></node><node id="b"/>'
        '<edge source="a" target="b" directed="true"><data key="w">2.5</data></edge>'
        '<edge id="e" source="b" target="a"><data key="z">7</data>'
        '<data key="oneway">yes</data><data key="closed">no</data></edge></graph></graphml>'
    ],
    "gml": [
        'graph [\n directed 1\n node [ id 0 label "a" ]\n node [ id 1 label "b" ]\n'
        " edge [ source 0 target 1 weight 2.5 oneway 0 ]\n"
        ' edge [ source 1 target 0 weight 3 label "4" ]\n]'
    ],
    "pajek": [
        '*Vertices 3\n1 "a b" 0.1 0.2\n2 c\n3 "d"\n*Arcs\n1 2 5\n*Edges\n2 3 1.5 c Blue\n',
        "*Network x\n*Vertices 3\n*Arcslist\n1 2 3\n*Matrix\n0 1 0\n0 0 2\n1 0 0\n",
    ],
}
TOKENS = [
    *"\n\r\t ,;|\"'#%~-+.0123e<>/[]{}:*\0\xa0\ufeff²٣é",
    *["\r\n", "->", "inf", "nan", "-0", "1.500", "0x1p99999", "1D+400", "1/0", "1e-999", "007"],
    *["9" * 19, "9" * 400, "9" * 5000, str(2**31), str(2**63), "sep=;\n", "weight", "from to"],
]
OPTIONS = {
    "weight": [False, 0, 2, 3, "weight", "length", "cost"],
    "directed": [True, False],
    "tail": [0, 1, "to"],
    "head": [0, 2],
    "header": [True, False],
    "skip": [0, 1, 3, 50],
    "delimiter": [",", ";", " ", "\t"],
    "decimal": [".", ","],
    "numbers": ["decimal", "fraction"],
    "comment": ["", "#", "~"],
    "labels": ["integer", "text"],
    "zero_arcs": [True, False],
    "names": ["id", "name", "label"],
    "encoding": ["cp1252", "utf-8", "utf-16"],
}
LIMITS = splab.Limits(nodes=10**5)


def changed(data, others, dice):
    for _ in range(dice.choice([1, 1, 2, 3, 6])):
        units = dice.choice([rb"(?s).", rb"(?s)\w+|.", rb"[^\n]*\n|[^\n]+"])  # bytes, words, lines
        parts, donor = re.findall(units, data), re.findall(units, dice.choice(others)) or [b""]
        new = dice.choice(
            [b"", dice.choice(TOKENS).encode(), dice.choice(donor), dice.randbytes(1)]
        )
        at = dice.randint(0, len(parts))
        parts[at : at + dice.choice([0, 0, 1, 1, 1, 2, 5, 10**4])] = [new]
        data = b"".join(parts)
    return data


@contextmanager
def shortcut_on_small_files():
    """The first block is the whole file, so the guesses are the same; the pieces are tiny."""
    with mock.patch.object(lines, "BLOCK", 1), mock.patch.object(lines, "_PIECE", 1):
        yield


def outcome(data, **options):
    """The nodes, the arcs and whether the weights are integers; or the message of the refusal."""
    try:
        with warnings.catch_warnings(action="ignore", category=splab.InputWarning):
            graph = splab.read(io.BytesIO(data), limits=LIMITS, **options)
    except splab.SplabError as error:
        return str(error)
    arcs = [column.tolist() for column in graph.to_arrays()]
    return list(graph.nodes), arcs, graph.weights.dtype.kind == "i"


def attempt(format, data, options):
    if format != "scanner":
        return outcome(data, **options)
    expected = outcome(data + b"\n", **options)
    with shortcut_on_small_files():
        found = outcome(data + b"\n", **options)
    # A file that passes for large is not seen whole, so its first rows may be a matrix's.
    refused_otherwise = isinstance(expected, str) and "square" in found
    assert found == expected or "is empty" in expected or refused_otherwise, (found, expected)
    return found


def fuzz(format, seed):
    """Yields for each input None, or the input with the traceback of what escaped."""
    dice, kinds = random.Random(seed), set()
    scanned = "table", "dimacs", "textbook", "mtx", "tntp", "konect"
    formats = scanned if format == "scanner" else [format]
    first = [sample.encode() for each in formats for sample in SAMPLES[each]]
    samples = list(first)
    while True:
        data = changed(dice.choice(dice.choice([first, samples])), samples, dice)
        names = dice.sample(sorted(OPTIONS), dice.choice([0, 0, 0, 1, 1, 2]))
        options = {name: dice.choice(OPTIONS[name]) for name in names}
        if format != "scanner" and dice.random() < 0.5:
            options["format"] = format
        if format in ("adjlist", "lgl"):
            options.setdefault("directed", True)
        try:
            found = attempt(format, data, options)
        except Exception:
            yield data, options, traceback.format_exc()
            continue
        kind = re.sub(r"'.*'|\d+", "", found) if isinstance(found, str) else repr(found[2])
        kind = kind if isinstance(found, str) else (len(found[0]), len(found[1][0]), kind)
        if kind not in kinds and len(data) < 2000:
            kinds.add(kind)
            samples.append(data)
        yield None


def main(format, seconds, seed=0):
    places = set()
    for count, find in enumerate(fuzz(format, int(seed)), 1):
        if find and (place := tuple(re.findall(r"line \d+, in \w+", find[2]))) not in places:
            places.add(place)
            print(*map(repr, find[:2]), find[2], sep="\n", flush=True)
        if time.process_time() > float(seconds):
            print(f"{format}: {count} inputs, {len(places)} finds, {seconds} s of processor time")
            return bool(places)
    return False


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
