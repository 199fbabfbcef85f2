"""One small graph typed in each text format, and files held in memory."""

import io

from sat2clique import read_graph, write_graph

PAW = {frozenset(edge) for edge in [(1, 2), (1, 3), (2, 3), (3, 4)]}
PAW_FILES = {
    "dimacs": "c a paw\np edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n",
    "metis": "% a paw\n4 4\n2 3\n1 3\n1 2 4\n3\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 1\n3 2\n4 3\n",
    "edgelist": "# a paw\n1 2\n1 3\n2 3\n3 4\n",
    "csv": "source,target\n1,2\n1,3\n2,3\n3,4\n",
}


def file_of(content, name=None):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    if name:
        file.name = name
    return file


def read(content, name=None, **options):
    return read_graph(file_of(content, name), **options)


def written(graph, format, **options):
    file = io.BytesIO()
    write_graph(graph, file, format=format, **options)
    return file.getvalue()


def named_edges(graph):
    return {frozenset((graph.labels[u], graph.labels[v])) for u, v in graph.edges()}


def pairs(*edges):
    return {frozenset(edge) for edge in edges}
