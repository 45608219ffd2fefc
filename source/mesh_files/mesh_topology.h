#pragma once

#include "imported_mesh.h"

namespace Embrittle {

/// The corners that some of an element's numbers stand for.
template <typename Numbers>
ImportedMesh::NodeSet nodes_of(const ImportedMesh::Element &element, const Numbers &numbers) {
  ImportedMesh::NodeSet nodes;
  for (const unsigned int number : numbers)
    nodes.insert(element.corners[number]);
  return nodes;
}

inline ImportedMesh::NodeSet nodes_of(const ImportedMesh::Element &element) {
  return {element.corners.begin(), element.corners.end()};
}

template <typename Nodes>
bool has_all(const ImportedMesh::NodeSet &set, const Nodes &nodes) {
  return std::all_of(nodes.begin(), nodes.end(), [&](const auto n) { return set.count(n) > 0; });
}

/// Which elements meet where. A *part* is a corner, an edge, a face or an element, by its corners.
class MeshTopology {
public:
  using NodeSet = ImportedMesh::NodeSet;

  explicit MeshTopology(const ImportedMesh &mesh);

  bool is_corner(const unsigned int node) const { return !elements_at[node].empty(); }
  bool is_on_surface(const NodeSet &face) const { return surface.count(face) > 0; }
  /// Those with a corner among the nodes.
  std::set<unsigned int> elements_touching(const NodeSet &nodes) const;
  /// Those that have all the nodes as corners.
  std::vector<unsigned int> elements_with(const NodeSet &nodes) const;
  /// The parts whose corners are all among the nodes.
  std::set<NodeSet> parts_within(const NodeSet &nodes) const;
  std::set<NodeSet> surface_within(const NodeSet &nodes) const;

  std::set<NodeSet> surface; ///< the faces that only one element has

private:
  const ImportedMesh &mesh;
  std::vector<std::vector<unsigned int>> elements_at; ///< by node
};

/// Makes one node of each pair, in the elements and in all that has a name.
void merge_nodes(ImportedMesh &mesh, const std::vector<std::array<unsigned int, 2>> &pairs);

/// The pairs of nodes that join two surfaces, if each face of one has its match on the other. Nodes
/// match within a thousandth of their face, or within `gap`, if that is under a quarter of it.
std::optional<std::vector<std::array<unsigned int, 2>>>
match_surfaces(const ImportedMesh &mesh, const std::set<ImportedMesh::NodeSet> &first,
               const std::set<ImportedMesh::NodeSet> &second, double gap);

} // namespace Embrittle
