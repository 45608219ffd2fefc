#include "named_parts.h"

namespace Embrittle {
namespace {
template <typename Parts>
ImportedMesh::NodeSet corners_of(const Parts &parts) {
  ImportedMesh::NodeSet nodes;
  for (const auto &part : parts)
    nodes.insert(part.begin(), part.end());
  return nodes;
}
} // namespace

NamedParts::NamedParts(const ImportedMesh &mesh)
    : caveats(mesh.caveats), mesh(mesh), topology(mesh) {
  for (const auto &[ends, middle] : mesh.middle_nodes)
    if (const NodeSet edge(ends.begin(), ends.end()); !topology.elements_with(edge).empty())
      edge_at_middle[middle] = edge;
  for (unsigned int e = 0; e < mesh.elements.size(); ++e)
    for (const std::string &name : regions.emplace_back(mesh.elements[e].regions))
      element_sets[name].insert(e);

  std::map<std::string, std::vector<NodeSet>> faces_by_name;
  for (const auto &[face, names] : mesh.face_names)
    for (const std::string &name : names)
      faces_by_name[name].push_back(face);
  for (const auto &entry : mesh.node_sets)
    faces_by_name[entry.first];
  for (const auto &[name, faces] : faces_by_name)
    add_name(name, faces, mesh.node_sets.count(name) > 0 ? mesh.node_sets.at(name) : NodeSet());
}

void NamedParts::add_name(const std::string &name, const std::vector<NodeSet> &faces,
                          const NodeSet &nodes) {
  Parts parts;
  std::size_t n_stray_faces = 0;
  const auto add_given = [&](const NodeSet &part) {
    if (topology.is_on_surface(part))
      parts.surface.insert(part);
    else if (topology.elements_with(part).empty())
      ++n_stray_faces;
    else
      parts.further.merge(topology.parts_within(part));
  };
  std::for_each(faces.begin(), faces.end(), add_given);

  NodeSet corners, middles, strays;
  for (const unsigned int node : nodes)
    (topology.is_corner(node)         ? corners
     : edge_at_middle.count(node) > 0 ? middles
                                      : strays)
        .insert(node);
  const NodeSet on_faces = corners_of(faces);
  if (const auto edges = mesh.set_edges.find(name); edges != mesh.set_edges.end()) {
    std::for_each(edges->second.begin(), edges->second.end(), add_given);
    for (const unsigned int node : corners)
      if (on_faces.count(node) == 0)
        parts.further.insert({node});
  } else if (!has_all(on_faces, corners)) {
    add_spanned(name, nodes, parts);
  }
  for (const unsigned int node : middles)
    if (!has_all(corners, edge_at_middle.at(node)) && !has_all(on_faces, edge_at_middle.at(node)))
      loose_nodes[name].insert(node);

  for (const NodeSet &face : parts.surface)
    boundaries[face].insert(name);
  for (const NodeSet &part : parts.further)
    further_parts[part].insert(name);
  if (!parts.further.empty() || loose_nodes.count(name) > 0) {
    NodeSet &all = all_nodes[name] = corners_of(parts.further);
    all.merge(corners_of(parts.surface));
    if (loose_nodes.count(name) > 0)
      all.merge(NodeSet(loose_nodes[name]));
  }
  // Beside middle nodes, the others may be those at the centres of faces.
  if (n_stray_faces > 0 || (!strays.empty() && middles.empty()))
    caveats.emplace(name, "has nodes that belong to no element of the body, and nothing acts on "
                          "those. A reference point needs a *Coupling, which is not read, and a "
                          "curve or point in Gmsh must be embedded.");
}

/// Where two covered faces of the body meet, a triangle on a third can have all its nodes on them.
auto NamedParts::covered_faces(const NodeSet &nodes) const -> std::set<NodeSet> {
  std::set<NodeSet> faces = topology.surface_within(nodes);
  if (mesh.elements[0].shape->dimension == 2)
    return faces;
  const auto normal = [&](const NodeSet &face) {
    const std::vector<unsigned int> n(face.begin(), face.end());
    const auto area = dealii::cross_product_3d(mesh.nodes[n[1]] - mesh.nodes[n[0]],
                                               mesh.nodes[n[2]] - mesh.nodes[n[0]]);
    return area / area.norm();
  };
  std::map<unsigned int, std::vector<const NodeSet *>> faces_at;
  for (const NodeSet &face : faces)
    for (const unsigned int node : face)
      faces_at[node].push_back(&face);
  std::set<NodeSet> kept;
  for (const NodeSet &face : faces) {
    std::map<const NodeSet *, unsigned int> n_shared;
    for (const unsigned int node : face)
      for (const NodeSet *other : faces_at[node])
        ++n_shared[other];
    unsigned int n_neighbours = 0, n_across = 0;
    for (const auto &[other, count] : n_shared) {
      n_neighbours += count == 2 ? 1 : 0;
      n_across += count == 2 && std::abs(normal(*other) * normal(face)) < 0.5 ? 1 : 0;
    }
    if (face.size() > 3 || n_neighbours != 2 || n_across != 2)
      kept.insert(face);
  }
  return kept;
}

/// A triangle or tetrahedron in a corner of the body has all its nodes on the two sides there, but
/// a set of those sides does not mean it.
std::set<unsigned int> NamedParts::filled_elements(const std::string &name, const NodeSet &nodes,
                                                   const NodeSet &on_faces) const {
  std::set<unsigned int> full, filled;
  for (const unsigned int e : topology.elements_touching(nodes))
    if (has_all(nodes, mesh.elements[e].corners))
      full.insert(e);
  if (const auto same = element_sets.find(name);
      same != element_sets.end() && has_all(full, same->second))
    return same->second;

  for (std::set<unsigned int> open = full; !open.empty();) {
    std::vector<unsigned int> piece = {open.extract(open.begin()).value()};
    bool is_meant = false, has_neighbours = false;
    for (std::size_t i = 0; i < piece.size(); ++i) {
      const ImportedMesh::Element &element = mesh.elements[piece[i]];
      is_meant = is_meant || element.shape->is_hypercube() || !has_all(on_faces, element.corners);
      for (const auto &face : element.shape->faces)
        for (const unsigned int other : topology.elements_with(nodes_of(element, face)))
          if (open.erase(other) > 0)
            piece.push_back(other);
          else
            has_neighbours = has_neighbours || full.count(other) == 0;
    }
    if (is_meant || !has_neighbours)
      filled.insert(piece.begin(), piece.end());
  }
  return filled;
}

void NamedParts::add_spanned(const std::string &name, const NodeSet &nodes, Parts &parts) {
  const std::set<NodeSet> covered = covered_faces(nodes);
  const NodeSet on_faces = corners_of(covered);
  const std::set<unsigned int> filled = filled_elements(name, nodes, on_faces);
  NodeSet in_filled, others;
  for (const unsigned int e : filled) {
    in_filled.insert(mesh.elements[e].corners.begin(), mesh.elements[e].corners.end());
    if (element_sets.count(name) == 0)
      regions[e].insert(name);
  }
  std::copy_if(
      nodes.begin(), nodes.end(), std::inserter(others, others.end()),
      [&](const unsigned int n) { return topology.is_corner(n) && in_filled.count(n) == 0; });
  if (others.empty() && (element_sets.count(name) == 0 || element_sets[name] == filled))
    return; // the region is all of it

  if (!has_all(in_filled, on_faces))
    parts.surface.insert(covered.begin(), covered.end());
  for (const unsigned int e : filled)
    parts.further.merge(topology.parts_within(nodes_of(mesh.elements[e])));
  if (has_all(on_faces, others))
    return;
  for (const NodeSet &part : topology.parts_within(nodes)) {
    const auto middle = mesh.middle_nodes.find({*part.begin(), *part.rbegin()});
    const bool lacks_middle = middle != mesh.middle_nodes.end() && nodes.count(middle->second) == 0;
    if (!has_all(on_faces, part) && !lacks_middle)
      parts.further.insert(part);
  }
}

} // namespace Embrittle
