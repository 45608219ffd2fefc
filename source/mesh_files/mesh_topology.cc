#include "mesh_topology.h"

#include <boost/pending/disjoint_sets.hpp>

namespace Embrittle {

MeshTopology::MeshTopology(const ImportedMesh &mesh) : mesh(mesh), elements_at(mesh.nodes.size()) {
  std::set<NodeSet> seen; // user elements come with a copy
  for (unsigned int e = 0; e < mesh.elements.size(); ++e) {
    const ImportedMesh::Element &element = mesh.elements[e];
    if (!seen.insert(nodes_of(element)).second)
      continue;
    for (const unsigned int node : nodes_of(element))
      elements_at[node].push_back(e);
    for (const auto &face : element.shape->faces)
      if (const auto [entry, is_new] = surface.insert(nodes_of(element, face)); !is_new)
        surface.erase(entry);
  }
}

std::set<unsigned int> MeshTopology::elements_touching(const NodeSet &nodes) const {
  std::set<unsigned int> elements;
  for (const unsigned int node : nodes)
    elements.insert(elements_at[node].begin(), elements_at[node].end());
  return elements;
}

std::vector<unsigned int> MeshTopology::elements_with(const NodeSet &nodes) const {
  std::vector<unsigned int> elements;
  for (const unsigned int e : elements_at[*nodes.begin()])
    if (has_all(nodes_of(mesh.elements[e]), nodes))
      elements.push_back(e);
  return elements;
}

auto MeshTopology::parts_within(const NodeSet &nodes) const -> std::set<NodeSet> {
  std::set<NodeSet> parts;
  for (const unsigned int e : elements_touching(nodes)) {
    const ImportedMesh::Element &element = mesh.elements[e];
    const auto add = [&](const auto &numbers) {
      if (std::all_of(numbers.begin(), numbers.end(),
                      [&](const unsigned int k) { return nodes.count(element.corners[k]) > 0; }))
        parts.insert(nodes_of(element, numbers));
    };
    for (unsigned int k = 0; k < element.corners.size(); ++k)
      add(std::array{k});
    std::for_each(element.shape->edges.begin(), element.shape->edges.end(), add);
    std::for_each(element.shape->faces.begin(), element.shape->faces.end(), add);
    if (has_all(nodes, element.corners))
      parts.insert(nodes_of(element));
  }
  return parts;
}

auto MeshTopology::surface_within(const NodeSet &nodes) const -> std::set<NodeSet> {
  std::set<NodeSet> faces;
  for (const unsigned int node : nodes)
    for (auto face = surface.lower_bound({node}); face != surface.end() && *face->begin() == node;
         ++face)
      if (has_all(nodes, *face))
        faces.insert(*face);
  return faces;
}

void merge_nodes(ImportedMesh &mesh, const std::vector<std::array<unsigned int, 2>> &pairs) {
  using NodeSet = ImportedMesh::NodeSet;
  if (pairs.empty())
    return;
  boost::disjoint_sets_with_storage<> groups(mesh.nodes.size());
  for (const auto &[a, b] : pairs)
    groups.union_set(a, b);
  const auto kept = [&](const unsigned int node) {
    return static_cast<unsigned int>(groups.find_set(node));
  };
  const auto all_kept = [&](const NodeSet &nodes) {
    NodeSet result;
    std::transform(nodes.begin(), nodes.end(), std::inserter(result, result.end()), kept);
    return result;
  };

  for (ImportedMesh::Element &element : mesh.elements)
    std::transform(element.corners.begin(), element.corners.end(), element.corners.begin(), kept);
  std::map<unsigned int, unsigned int> lost_middles;
  for (const auto &[ends, middle] : std::exchange(mesh.middle_nodes, {})) {
    const unsigned int a = kept(ends[0]), b = kept(ends[1]);
    lost_middles[middle] =
        a == b ? a : mesh.middle_nodes.try_emplace(edge_key(a, b), middle).first->second;
  }
  for (auto &[face, names] : std::exchange(mesh.face_names, {}))
    mesh.face_names[all_kept(face)].merge(names);
  for (auto &entry : mesh.node_sets)
    for (const unsigned int node : std::exchange(entry.second, {}))
      entry.second.insert(lost_middles.count(node) > 0 ? lost_middles[node] : kept(node));
  for (auto &entry : mesh.set_edges)
    for (const NodeSet &edge : std::exchange(entry.second, {}))
      entry.second.insert(all_kept(edge));
}

std::optional<std::vector<std::array<unsigned int, 2>>>
match_surfaces(const ImportedMesh &mesh, const std::set<ImportedMesh::NodeSet> &first,
               const std::set<ImportedMesh::NodeSet> &second, const double gap) {
  using NodeSet = ImportedMesh::NodeSet;
  // Faces are looked up by their height along a direction that no mesh favours.
  const auto height = [&](const NodeSet &face) {
    double sum = 0;
    for (const unsigned int node : face)
      sum += mesh.nodes[node] * dealii::Tensor<1, 3>({0.4367, 0.5281, 0.7283});
    return sum / static_cast<double>(face.size());
  };
  std::multimap<double, const NodeSet *> by_height;
  for (const NodeSet &face : second)
    by_height.emplace(height(face), &face);

  std::vector<std::array<unsigned int, 2>> pairs;
  std::size_t n_matched = 0;
  for (const NodeSet &face : first) {
    double size = HUGE_VAL;
    for (const unsigned int a : face)
      for (const unsigned int b : face)
        if (const double distance = mesh.nodes[a].distance(mesh.nodes[b]); distance > 0)
          size = std::min(size, distance);
    const double room = std::clamp(gap, 1e-3 * size, size / 4), level = height(face);
    const auto end = by_height.upper_bound(level + room);
    for (auto other = by_height.lower_bound(level - room); other != end; ++other) {
      const std::size_t before = pairs.size();
      for (const unsigned int a : face)
        if (const auto b = std::find_if(other->second->begin(), other->second->end(),
                                        [&](const unsigned int node) {
                                          return mesh.nodes[a].distance(mesh.nodes[node]) <= room;
                                        });
            b != other->second->end())
          pairs.push_back({a, *b});
      if (pairs.size() == before + face.size() && other->second->size() == face.size()) {
        ++n_matched;
        break;
      }
      pairs.resize(before);
    }
  }
  if (n_matched == 0 || n_matched < std::min(first.size(), second.size()))
    return std::nullopt;
  return pairs;
}

} // namespace Embrittle
