"""A fill-reducing order: approximate minimum degree (Amestoy, Davis and Duff), scored by approximate fill.

An eliminated node becomes an *element*, which stands for the clique of its neighbours. Nodes that have
the same neighbours merge into one, whose weight counts them.
"""

import numpy as np

from kernelipm.compiled import compiled, inner
from kernelipm.cones import Indices
from kernelipm.solver.ldl.graph import Graph, Unsigned

# Columns of the table of nodes. A node's list is pool[START : START + LENGTH]; its first ELEMENTS entries are
# elements. WEIGHT is 0 once a node is merged or eliminated. An element's DEGREE is its weight, or 0 once
# it is absorbed, and OUTSIDE its weight beyond the newest element. FOLLOWER and LAST chain merged nodes.
START, LENGTH, ELEMENTS, WEIGHT, DEGREE, MARK, OUTSIDE, FOLLOWER, LAST = range(9)
# Doubly linked lists by score, and singly linked ones by hash. Row k holds the head of list k.
SCORE, BEFORE, AFTER, HEAD, HASH, HASH_HEAD, STAMP = range(9, 16)


def minimum_degree(graph: Graph) -> Indices:
    """The nodes in the order of their elimination."""
    size = len(graph.starts) - 1
    degrees = graph.degrees
    # Nodes joined to a great many others would slow every step, and belong at the end anyway.
    dense = degrees > max(40, min(10 * size**0.5, 0.9 * size))
    table = np.full((size + 1, 16), -1, np.int32)
    table[:size, WEIGHT] = ~dense
    order = np.empty(size, np.int64)
    light = size - np.count_nonzero(dense)
    order[light:] = dense.nonzero()[0]
    room = len(graph.nodes) + 8 * size
    while not _eliminate_all(*graph, table.copy(), np.empty(room, np.uint32), order[:light]):
        room *= 4
    return order


@compiled
def _eliminate_all(starts: Unsigned, nodes: Unsigned, T: np.ndarray, pool: Unsigned, order: Indices) -> bool:
    """Fills `order`; False if the pool is too small."""
    used = np.int64(0)
    for i in range(len(starts) - 1):
        if T[i, WEIGHT]:
            T[i, START], T[i, ELEMENTS], T[i, LAST] = used, 0, i
            for p in range(starts[i], starts[i + 1]):
                pool[used] = nodes[p]
                used += T[nodes[p], WEIGHT]
            T[i, LENGTH] = T[i, DEGREE] = used - T[i, START]
            _link(T, i, np.int64(T[i, DEGREE]))
    done = score = np.int64(0)
    while done < len(order):
        if used + len(order) - done >= len(pool):
            return False
        while T[score, HEAD] < 0:
            score += 1
        pivot = np.int64(T[score, HEAD])
        _unlink(T, pivot)
        end = _form_element(T, pool, pivot, used)
        _update_lists(T, pool, pivot, used, end)
        _merge_twins(T, pool, used, end)
        node = pivot
        while node >= 0:
            order[done] = node
            done += 1
            node = np.int64(T[node, FOLLOWER])
        T[pivot, START] = used
        clique = T[pivot, DEGREE]
        for p in range(used, end):
            node = np.int64(pool[p])
            weight = T[node, WEIGHT]
            if weight:
                pool[used] = node
                used += 1
                degree = min(T[node, DEGREE] + clique, len(order) - done) - weight
                T[node, DEGREE] = degree
                fill = (float(degree) ** 2 - float(clique - weight) ** 2) / weight
                _link(T, node, np.int64(np.sqrt(max(fill, 0.0))))
                score = min(score, T[node, SCORE])
        T[pivot, LENGTH] = used - T[pivot, START]
    return True


@inner
def _link(T: np.ndarray, i: int, score: int) -> None:
    T[i, SCORE], T[i, BEFORE], T[i, AFTER] = score, -1, T[score, HEAD]
    T[T[score, HEAD], BEFORE] = i  # row −1 is spare
    T[score, HEAD] = i


@inner
def _unlink(T: np.ndarray, i: int) -> None:
    T[T[i, AFTER], BEFORE] = T[i, BEFORE]
    if T[i, BEFORE] >= 0:
        T[T[i, BEFORE], AFTER] = T[i, AFTER]
    else:
        T[T[i, SCORE], HEAD] = T[i, AFTER]


@inner
def _append(T: np.ndarray, leader: int, i: int) -> None:
    """Node i, with its followers, is eliminated right after `leader`."""
    T[T[leader, LAST], FOLLOWER] = i
    T[leader, LAST] = T[i, LAST]
    T[i, WEIGHT] = 0


@inner
def _form_element(T: np.ndarray, pool: Unsigned, pivot: int, end: int) -> int:
    """Writes the pivot's neighbours from pool[end] on, absorbs its elements, and returns the new end."""
    T[pivot, WEIGHT] = T[pivot, DEGREE] = 0
    for k in range(T[pivot, LENGTH]):
        first, count = T[pivot, START] + k, 1
        if k < T[pivot, ELEMENTS]:
            element = pool[first]
            first, count = T[element, START], T[element, LENGTH]
            T[element, DEGREE] = 0
        for p in range(first, first + count):
            i = pool[p]
            if T[i, WEIGHT] and T[i, MARK] != pivot:
                T[i, MARK] = pivot
                T[pivot, DEGREE] += T[i, WEIGHT]
                _unlink(T, np.int64(i))
                pool[end] = i
                end += 1
    return end


@inner
def _update_lists(T: np.ndarray, pool: Unsigned, pivot: int, begin: int, end: int) -> None:
    """Prunes the list of each neighbour of the pivot, and bounds its degree outside the new element."""
    for p in range(begin, end):
        i = pool[p]
        for q in range(T[i, START], T[i, START] + T[i, ELEMENTS]):
            element = pool[q]
            if T[element, MARK] != pivot:
                T[element, MARK], T[element, OUTSIDE] = pivot, T[element, DEGREE]
            T[element, OUTSIDE] -= T[i, WEIGHT]
    for p in range(begin, end):
        i = np.int64(pool[p])
        first = kept = np.int64(T[i, START])
        degree = checksum = 0
        for q in range(first, first + T[i, ELEMENTS]):
            element = pool[q]
            if T[element, OUTSIDE] > 0:
                degree += T[element, OUTSIDE]
                checksum += element
                pool[kept] = element
                kept += 1
        elements_end = kept
        for q in range(first + T[i, ELEMENTS], first + T[i, LENGTH]):
            j = pool[q]
            if T[j, WEIGHT] and T[j, MARK] != pivot:
                degree += T[j, WEIGHT]
                checksum += j
                pool[kept] = j
                kept += 1
        if degree == 0:
            T[pivot, DEGREE] -= T[i, WEIGHT]
            _append(T, pivot, i)
            continue
        pool[kept], pool[elements_end] = pool[elements_end], pivot
        T[i, ELEMENTS], T[i, LENGTH] = elements_end + 1 - first, kept + 1 - first
        T[i, DEGREE] = min(T[i, DEGREE], degree)
        T[i, HASH] = bucket = checksum % len(T)
        T[i, AFTER], T[bucket, HASH_HEAD] = T[bucket, HASH_HEAD], i


@inner
def _merge_twins(T: np.ndarray, pool: Unsigned, begin: int, end: int) -> None:
    for p in range(begin, end):
        if not T[pool[p], WEIGHT]:
            continue
        bucket = T[pool[p], HASH]
        i, T[bucket, HASH_HEAD] = np.int64(T[bucket, HASH_HEAD]), -1
        while i >= 0:
            j = np.int64(T[i, AFTER])
            if j >= 0 and T[i, WEIGHT]:
                T[-1, STAMP] += 1
                for q in range(T[i, START], T[i, START] + T[i, LENGTH]):
                    T[pool[q], STAMP] = T[-1, STAMP]
                while j >= 0:
                    q, stop = T[j, START], T[j, START] + T[j, LENGTH]
                    if T[j, WEIGHT] and T[j, LENGTH] == T[i, LENGTH]:
                        while q < stop and T[pool[q], STAMP] == T[-1, STAMP]:
                            q += 1
                        if q == stop:
                            T[i, WEIGHT] += T[j, WEIGHT]
                            _append(T, i, j)
                    j = np.int64(T[j, AFTER])
            i = np.int64(T[i, AFTER])
