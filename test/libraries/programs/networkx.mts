import { kw, type PythonError, py, python, tuple } from 'pmc-bridge';

const nx = python.import('networkx');

function roads() {
  const graph = new nx.Graph();
  graph.add_weighted_edges_from([
    ['mill', 'ford', 2],
    ['ford', 'inn', 3],
    ['mill', 'inn', 9],
    ['inn', 'quay', 1],
  ]);
  return graph;
}

export function neighboursAndDegrees() {
  const graph = roads();
  return [[...graph['inn']], graph.degree['inn'], Object.fromEntries(graph.degree), python.len(graph), 'quay' in graph];
}

export function shortestPaths() {
  const graph = roads();
  const weight = (_a: string, _b: string, road: { weight: number }) => road.weight * 1.5;
  const byFunction = nx.dijkstra_path_length(graph, 'mill', 'quay', kw({ weight }));
  return [nx.shortest_path(graph, 'mill', 'quay', kw({ weight: 'weight' })), byFunction];
}

export function setAttributes() {
  const graph = roads();
  // Attributes live in dicts, which would arrive as copies.
  python.ref(graph).nodes['inn']['beds'] = 12;
  python.ref(graph)['mill']['ford']['weight'] = 4;
  return [[...graph.nodes(kw({ data: 'beds', default: 0 }))], py`${graph}.edges['mill', 'ford']`.weight];
}

export function tuplesAsNodes() {
  const distances = nx.single_source_shortest_path_length(nx.grid_2d_graph(3, 3), tuple(0, 0));
  return [distances.get(tuple(1, 1)), distances.get(tuple(2, 2)), distances.size];
}

export function orderTasks() {
  const tasks = new nx.DiGraph([
    ['dig', 'plant'],
    ['plant', 'water'],
    ['buy', 'plant'],
  ]);
  return [[...nx.topological_sort(tasks)], nx.ancestors(tasks, 'water')];
}

export function rankNodes() {
  const club = nx.karate_club_graph();
  return [[...nx.pagerank(club)].sort((a, b) => b[1] - a[1]).slice(0, 3), club.nodes[0]['club']];
}

export function splitIntoComponents() {
  const graph = roads();
  const tree = nx.minimum_spanning_tree(graph);
  tree.remove_edge('ford', 'inn');
  return [[...nx.connected_components(tree)], nx.to_numpy_array(graph)[0]];
}

export function noPath() {
  const graph = roads();
  graph.add_node('island');
  try {
    return nx.shortest_path(graph, 'mill', 'island');
  } catch (error) {
    if (!(error instanceof nx.NetworkXException)) throw error;
    return [(error as PythonError).type, (error as PythonError).message];
  }
}
