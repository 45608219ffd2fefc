#pragma once

#include "mesh_topology.h"

namespace Embrittle {

/// What each name of a mesh file stands for. A set of nodes stands for these, and for the edges,
/// faces and elements that they span.
class NamedParts {
public:
  using NodeSet = ImportedMesh::NodeSet;
  using Names = ImportedMesh::Names;

  explicit NamedParts(const ImportedMesh &mesh);

  std::vector<Names> regions;          ///< by element
  std::map<NodeSet, Names> boundaries; ///< by face of the surface
  /// For a name that is more than a boundary or a region: those further parts, and all its nodes.
  std::map<NodeSet, Names> further_parts;
  std::map<std::string, NodeSet> all_nodes;
  std::map<std::string, NodeSet> loose_nodes; ///< in the middle of an edge that it does not have
  std::map<std::string, std::string> caveats;

private:
  struct Parts {
    std::set<NodeSet> surface, further;
  };

  const ImportedMesh &mesh;
  const MeshTopology topology;
  std::map<unsigned int, NodeSet> edge_at_middle;
  std::map<std::string, std::set<unsigned int>> element_sets;

  void add_name(const std::string &name, const std::vector<NodeSet> &faces, const NodeSet &nodes);
  void add_spanned(const std::string &name, const NodeSet &nodes, Parts &parts);
  std::set<NodeSet> covered_faces(const NodeSet &nodes) const;
  std::set<unsigned int> filled_elements(const std::string &name, const NodeSet &nodes,
                                         const NodeSet &on_faces) const;
};

} // namespace Embrittle
