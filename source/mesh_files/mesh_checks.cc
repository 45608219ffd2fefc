#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "hypercube_mesh.h"
#include "mesh_topology.h"

namespace Embrittle {
namespace {
using Element = ImportedMesh::Element;
using Vector3 = dealii::Tensor<1, 3>;

template <int dim>
[[noreturn]] void refuse_element(const ImportedMesh &mesh, const Element &element,
                                 const std::string &cause) {
  std::vector<std::string> position;
  for (unsigned int d = 0; d < dim; ++d)
    position.push_back(format_number(mesh.nodes[element.corners[0]][d]));
  throw InputError(element.label + ", at (" + join(position) + "), " + cause +
                   ". Correct the mesh there.");
}

/// At a crack tip, Abaqus users collapse an edge of each element into a point, where its nodes may
/// stay apart.
void merge_collapsed_edges(ImportedMesh &mesh) {
  std::vector<std::array<unsigned int, 2>> pairs;
  for (const Element &element : mesh.elements) {
    const auto length = [&](const std::array<unsigned int, 2> &edge) {
      return mesh.nodes[element.corners[edge[0]]].distance(mesh.nodes[element.corners[edge[1]]]);
    };
    double longest = 0;
    for (const auto &edge : element.shape->edges)
      longest = std::max(longest, length(edge));
    for (const auto &edge : element.shape->edges)
      if (length(edge) < 1e-7 * longest)
        pairs.push_back({element.corners[edge[0]], element.corners[edge[1]]});
  }
  merge_nodes(mesh, pairs);
}

/// Gives a collapsed element the shape that it has: a triangle, a prism or a tetrahedron.
void uncollapse(Element &element) {
  const std::size_t n_distinct = nodes_of(element).size();
  const Shape *shape = Shape::find(element.shape->dimension, n_distinct);
  if (n_distinct == element.corners.size() || shape == nullptr)
    return;
  std::vector<unsigned int> corners;
  if (n_distinct == shape->dimension + 1) {
    const auto &old = element.corners;
    for (auto corner = old.begin(); corner != old.end(); ++corner)
      if (std::find(old.begin(), corner, *corner) == corner)
        corners.push_back(*corner);
    // A quadrilateral whose opposite corners meet is folded, not collapsed.
    if (shape->dimension == 2 && (old[0] == old[2] || old[1] == old[3]))
      return;
  } else {
    const auto &faces = element.shape->faces;
    const auto end = std::find_if(faces.begin(), faces.end(), [&](const auto &face) {
      return nodes_of(element, face).size() == 3;
    });
    const auto base = end == faces.end() ? ImportedMesh::NodeSet() : nodes_of(element, *end);
    corners.assign(base.begin(), base.end());
    for (const unsigned int node : base) {
      ImportedMesh::NodeSet above;
      for (const auto &edge : element.shape->edges)
        if (const auto ends = nodes_of(element, edge); ends.count(node) > 0)
          std::set_difference(ends.begin(), ends.end(), base.begin(), base.end(),
                              std::inserter(above, above.end()));
      corners.insert(corners.end(), above.begin(), above.end());
    }
  }
  if (corners.size() == n_distinct)
    element = {shape, corners, element.label, element.regions};
}

/// User elements come with a copy for viewing.
void merge_copies(std::vector<Element> &elements) {
  std::map<ImportedMesh::NodeSet, std::size_t> seen;
  std::vector<Element> merged;
  for (Element &element : elements) {
    uncollapse(element);
    const auto [first, is_new] = seen.try_emplace(nodes_of(element), merged.size());
    if (is_new)
      merged.push_back(std::move(element));
    else
      merged[first->second].regions.merge(element.regions);
  }
  elements = std::move(merged);
}

/// For each corner of each face, the volume that the edges there span, signed by the face's order.
std::vector<double> corner_volumes(const ImportedMesh &mesh, const Element &element) {
  const auto node = [&](const unsigned int corner) { return mesh.nodes[element.corners[corner]]; };
  const auto &faces = element.shape->faces;
  std::vector<double> volumes;
  for (const auto &face : faces)
    for (std::size_t k = 0; k < (element.shape->dimension == 2 ? 1 : face.size()); ++k) {
      const unsigned int here = face[k], next = face[(k + 1) % face.size()];
      const unsigned int last = face[(k + face.size() - 1) % face.size()];
      for (const auto &[a, b] : element.shape->edges) {
        const unsigned int other = a == here ? b : a;
        if ((a != here && b != here) || other == next || other == last)
          continue;
        const Vector3 side =
            element.shape->dimension == 2 ? Vector3({0, 0, 1}) : node(last) - node(here);
        volumes.push_back(dealii::cross_product_3d(node(next) - node(here), side) *
                          (node(other) - node(here)));
      }
    }
  return volumes;
}
} // namespace

template <int dim>
void clean_and_check(ImportedMesh &mesh, const std::string &file) {
  if (mesh.elements.empty())
    throw InputError(file + ": there are no " + std::to_string(dim) +
                     "D elements. The file may be " +
                     "cut short. In Gmsh, put the body in a physical group, or save all elements.");
  merge_collapsed_edges(mesh);
  merge_copies(mesh.elements);

  // For each face, the element that has it, and the way it runs round it.
  std::map<ImportedMesh::NodeSet, std::vector<bool>> face_senses;
  const double plane = mesh.nodes[mesh.elements[0].corners[0]][2];
  for (const Element &element : mesh.elements) {
    if (element.shape->dimension != dim)
      throw InputError(element.label + " is " + std::to_string(element.shape->dimension) +
                       "D, but the case is " + std::to_string(dim) +
                       "D. Set the Dimension to match.");
    const double size = mesh.nodes[element.corners[0]].distance(mesh.nodes[element.corners[1]]);
    for (const unsigned int corner : element.corners)
      if (dim == 2 && std::abs(mesh.nodes[corner][2] - plane) > 1e-6 * size)
        refuse_element<3>(mesh, element, "does not lie in a plane of constant z");

    const std::vector<double> volumes = corner_volumes(mesh, element);
    const auto [least, most] = std::minmax_element(volumes.begin(), volumes.end());
    const double largest = std::max(*most, -*least);
    if (largest <= 1e-12 * std::pow(size, dim) || std::min(*most, -*least) > 1e-6 * largest ||
        nodes_of(element).size() < element.corners.size())
      refuse_element<dim>(mesh, element, "is inverted: it is twisted, flat or not convex");

    for (const auto &face : element.shape->faces) {
      std::vector<unsigned int> nodes;
      for (const unsigned int corner : face)
        nodes.push_back(element.corners[corner]);
      if (dim == 3)
        std::rotate(nodes.begin(), std::min_element(nodes.begin(), nodes.end()), nodes.end());
      const bool sense = (nodes[dim - 2] < nodes.back()) == (*most == largest);
      auto &senses = face_senses[{nodes.begin(), nodes.end()}];
      if (std::count(senses.begin(), senses.end(), sense) > 0)
        refuse_element<dim>(mesh, element, "overlaps a neighbour: one of the two is inverted");
      senses.push_back(sense);
    }
  }
}

template void clean_and_check<2>(ImportedMesh &, const std::string &);
template void clean_and_check<3>(ImportedMesh &, const std::string &);
} // namespace Embrittle
