from spg.search.tree import Node, SearchTree


def tree_of(room=9):
    return SearchTree([], room)


def emptied(tree):
    return [tree.pop() for _ in range(len(tree))]


def test_the_least_bound_comes_first_and_then_the_deepest():
    tree = tree_of()
    tree.push([Node("c", 2), Node("b", 1, depth=1), Node("a", 1, depth=2)], dive=False)
    assert [node.decisions for node in emptied(tree)] == ["a", "b", "c"]


def test_a_dive_keeps_the_bound_of_the_waiting_nodes():
    tree = tree_of()
    tree.push([Node("waiting", 1)], dive=False)
    tree.push([Node("worse", 3), Node("first", 2), Node("second", 2)], dive=True)
    assert tree.bound == 1
    assert [node.decisions for node in emptied(tree)] == ["first", "second", "worse", "waiting"]


def test_past_its_room_it_dives_and_drops_old_warm_starts():
    tree = tree_of(room=2)
    for bound in range(5):
        tree.push([Node(bound, bound, warm_start="kept")], dive=False)
    nodes = emptied(tree)
    assert [node.decisions for node in nodes] == [4, 3, 2, 0, 1]
    assert [node.decisions for node in nodes if node.warm_start is None] == [2]
