import networkx as nx


def _roads():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("mill", "ford", 2), ("ford", "inn", 3), ("mill", "inn", 9), ("inn", "quay", 1)])
    return graph


def neighbours_and_degrees():
    graph = _roads()
    return [list(graph["inn"]), graph.degree["inn"], dict(graph.degree), len(graph), "quay" in graph]


def shortest_paths():
    graph = _roads()
    by_function = nx.dijkstra_path_length(graph, "mill", "quay", weight=lambda a, b, road: road["weight"] * 1.5)
    return [nx.shortest_path(graph, "mill", "quay", weight="weight"), by_function]


def set_attributes():
    graph = _roads()
    graph.nodes["inn"]["beds"] = 12
    graph["mill"]["ford"]["weight"] = 4
    return [list(graph.nodes(data="beds", default=0)), graph.edges["mill", "ford"]["weight"]]


def tuples_as_nodes():
    distances = nx.single_source_shortest_path_length(nx.grid_2d_graph(3, 3), (0, 0))
    return [distances.get((1, 1)), distances[2, 2], len(distances)]


def order_tasks():
    tasks = nx.DiGraph([("dig", "plant"), ("plant", "water"), ("buy", "plant")])
    return [list(nx.topological_sort(tasks)), nx.ancestors(tasks, "water")]


def rank_nodes():
    club = nx.karate_club_graph()
    return [sorted(nx.pagerank(club).items(), key=lambda item: -item[1])[:3], club.nodes[0]["club"]]


def split_into_components():
    graph = _roads()
    tree = nx.minimum_spanning_tree(graph)
    tree.remove_edge("ford", "inn")
    return [list(nx.connected_components(tree)), nx.to_numpy_array(graph)[0]]


def no_path():
    graph = _roads()
    graph.add_node("island")
    try:
        return nx.shortest_path(graph, "mill", "island")
    except nx.NetworkXException as error:
        return [type(error).__name__, str(error)]
