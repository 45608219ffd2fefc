#include "hypercube_mesh.h"

#include "named_parts.h"

#include <deal.II/grid/grid_tools.h>

namespace Embrittle {
namespace {

template <int dim>
class HypercubeMaker {
  using NodeSet = ImportedMesh::NodeSet;
  using Names = ImportedMesh::Names;
  /// A set of an element's corners, one bit each. It stands for the middle of what they span.
  using Span = unsigned int;
  using Spans = std::array<Span, 1U << dim>;

public:
  HypercubeMaker(const ImportedMesh &source, const NamedParts &named, const bool splits)
      : source(source), named(named) {
    for (std::size_t e = 0; e < source.elements.size(); ++e) {
      const ImportedMesh::Element &element = source.elements[e];
      for (unsigned int corner = 0; corner < (splits ? element.corners.size() : 1); ++corner) {
        add_cell(element, splits ? piece_at(*element.shape, corner) : whole_cell());
        mesh.cell_names.push_back(number_of(named.regions[e]));
      }
    }
  }

  /// Call it once the corners of the cells are in their final order.
  HypercubeMesh<dim> with_names() {
    name_faces();
    name_parts();
    mesh.empty_sets = source.empty_sets;
    mesh.caveats = named.caveats;
    return std::move(mesh);
  }

  HypercubeMesh<dim> mesh;

private:
  const ImportedMesh &source;
  const NamedParts &named;
  std::map<NodeSet, unsigned int> vertex_numbers;
  std::vector<NodeSet> spanned_nodes; ///< by vertex
  std::map<Names, unsigned int> combination_numbers = {{{}, 0}};

  static Spans whole_cell() {
    Spans spans{};
    for (unsigned int v = 0; v < spans.size(); ++v)
      spans[v] = 1U << (v ^ ((v >> 1U) & 1U));
    return spans;
  }

  /// The piece between a corner and the middle. All its edges point inwards, so neighbours agree.
  static Spans piece_at(const Shape &shape, const unsigned int corner) {
    std::vector<Span> edges;
    for (const auto &[a, b] : shape.edges)
      if (a == corner || b == corner)
        edges.push_back((1U << a) | (1U << b));
    Spans spans{};
    for (unsigned int v = 0; v < spans.size(); ++v) {
      spans[v] = 1U << corner;
      for (unsigned int d = 0; d < dim; ++d)
        spans[v] |= ((v >> d) & 1U) * edges[d];
      for (const auto &face : shape.faces)
        if (dim == 3 && __builtin_popcount(v) == 2 && (spans[v] & ~span_of(face)) == 0)
          spans[v] = span_of(face);
    }
    spans.back() = (1U << shape.n_corners) - 1;
    return spans;
  }

  static Span span_of(const std::vector<unsigned int> &corners) {
    Span span = 0;
    for (const unsigned int corner : corners)
      span |= 1U << corner;
    return span;
  }

  dealii::Point<dim> node(const unsigned int number) const {
    dealii::Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = source.nodes[number][d];
    return point;
  }

  dealii::Tensor<1, dim> bulge(const unsigned int a, const unsigned int b) const {
    const auto middle = source.middle_nodes.find(edge_key(a, b));
    if (middle == source.middle_nodes.end())
      return {};
    const auto chord = node(b) - node(a);
    const auto offset = node(middle->second) - node(a) - chord / 2;
    // A straight edge stays straight, also if its node is rounded or at the quarter point.
    const auto sideways = offset - (offset * chord) / chord.norm_square() * chord;
    return sideways.norm() > 1e-4 * chord.norm() ? offset : dealii::Tensor<1, dim>();
  }

  /// The point of the second-order element that is halfway between the middles of two spans.
  dealii::Point<dim> position(const ImportedMesh::Element &element, const Span first,
                              const Span second) const {
    std::vector<double> weights(element.corners.size());
    dealii::Point<dim> point;
    for (unsigned int k = 0; k < weights.size(); ++k) {
      for (const Span span : {first, second})
        weights[k] += 0.5 * ((span >> k) & 1U) / __builtin_popcount(span);
      point += weights[k] * node(element.corners[k]);
    }
    for (const auto &[a, b] : element.shape->edges) {
      // The weight of the simplex that has this edge: the edge itself, a triangle, or the element.
      double simplex = weights[a] + weights[b];
      if (weights.size() == dim + 1)
        simplex = 1;
      else if (weights.size() == 6 && a / 3 == b / 3)
        simplex = weights[a / 3 * 3] + weights[a / 3 * 3 + 1] + weights[a / 3 * 3 + 2];
      if (simplex > 0)
        point +=
            4 * weights[a] * weights[b] / simplex * bulge(element.corners[a], element.corners[b]);
    }
    return point;
  }

  void add_cell(const ImportedMesh::Element &element, const Spans &spans) {
    auto &cell = mesh.cells.emplace_back();
    for (unsigned int v = 0; v < spans.size(); ++v) {
      NodeSet nodes;
      for (unsigned int k = 0; k < element.corners.size(); ++k)
        if (((spans[v] >> k) & 1U) != 0)
          nodes.insert(element.corners[k]);
      const auto [entry, is_new] = vertex_numbers.try_emplace(nodes, mesh.vertices.size());
      if (is_new) {
        mesh.vertices.push_back(position(element, spans[v], spans[v]));
        spanned_nodes.push_back(nodes);
      }
      cell[v] = entry->second;
    }
    for (unsigned int v = 0; v < spans.size() && !source.middle_nodes.empty(); ++v)
      for (unsigned int bit = 1; bit <= v; bit *= 2)
        if ((v & bit) != 0) {
          const auto &from = mesh.vertices[cell[v - bit]], &to = mesh.vertices[cell[v]];
          const auto offset = position(element, spans[v - bit], spans[v]) - (from + to) / 2;
          if (offset.norm() > 1e-7 * from.distance(to))
            mesh.bulges[edge_key(cell[v - bit], cell[v])] = offset;
        }

    const std::vector<unsigned int> corners(cell.begin(), cell.end());
    if (dealii::GridTools::cell_measure<dim>(mesh.vertices, corners) < 0)
      for (unsigned int v = 0; v < cell.size(); v += 4)
        std::swap(cell[v + 1], cell[v + 2]);
  }

  unsigned int number_of(const Names &names) {
    const auto [entry, is_new] =
        combination_numbers.try_emplace(names, mesh.name_combinations.size());
    if (is_new)
      mesh.name_combinations.push_back(names);
    return entry->second;
  }

  NodeSet nodes_spanned_by(const std::set<unsigned int> &vertices) const {
    NodeSet nodes;
    for (const unsigned int vertex : vertices)
      nodes.insert(spanned_nodes[vertex].begin(), spanned_nodes[vertex].end());
    return nodes;
  }

  void name_faces() {
    std::map<std::set<unsigned int>, unsigned int> n_sides;
    for (const auto &cell : mesh.cells)
      for (unsigned int f = 0; f < 2 * dim; ++f) {
        std::set<unsigned int> face;
        for (unsigned int v = 0; v < cell.size(); ++v)
          if (((v >> (f / 2)) & 1U) == f % 2)
            face.insert(cell[v]);
        ++n_sides[face];
      }
    for (const auto &[face, count] : n_sides)
      if (count == 1) {
        const auto names = named.boundaries.find(nodes_spanned_by(face));
        mesh.face_names[face] = names == named.boundaries.end() ? 0 : number_of(names->second);
      }
  }

  void name_parts() {
    NodeSet of_any;
    for (const auto &[name, nodes] : named.all_nodes) {
      of_any.insert(nodes.begin(), nodes.end());
      mesh.parts[name] = {};
      for (const unsigned int number : nodes)
        mesh.points[name].push_back(node(number));
    }
    for (const auto &[name, nodes] : named.loose_nodes)
      for (const unsigned int number : nodes)
        mesh.parts[name].loose_points.push_back(node(number));

    for (unsigned int c = 0; c < mesh.cells.size(); ++c) {
      const auto &cell = mesh.cells[c];
      if (std::none_of(cell.begin(), cell.end(),
                       [&](const unsigned int v) { return has_all(of_any, spanned_nodes[v]); }))
        continue;
      for (unsigned int part = 0; part < dealii::Utilities::pow(3U, dim); ++part) {
        std::set<unsigned int> vertices;
        for (unsigned int v = 0; v < cell.size(); ++v) {
          bool is_in_part = true;
          for (unsigned int d = 0, digits = part; d < dim; ++d, digits /= 3)
            is_in_part = is_in_part && digits % 3 != 2 - 2 * ((v >> d) & 1U);
          if (is_in_part)
            vertices.insert(cell[v]);
        }
        if (const auto names = named.further_parts.find(nodes_spanned_by(vertices));
            names != named.further_parts.end())
          for (const std::string &name : names->second)
            mesh.parts[name].by_cell[c] |= 1U << part;
      }
    }
  }
};

/// False if no choice of directions makes the edges agree, which can happen in 3D.
template <int dim>
bool orient_edges(HypercubeMesh<dim> &mesh) {
  std::vector<dealii::CellData<dim>> cells(mesh.cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c)
    std::copy(mesh.cells[c].begin(), mesh.cells[c].end(), cells[c].vertices.begin());
  try {
    dealii::GridTools::consistently_order_cells(cells);
  } catch (const dealii::ExceptionBase &) {
    return false;
  }
  for (std::size_t c = 0; c < cells.size(); ++c)
    std::copy(cells[c].vertices.begin(), cells[c].vertices.end(), mesh.cells[c].begin());
  return true;
}
} // namespace

template <int dim>
HypercubeMesh<dim> make_hypercubes(const ImportedMesh &mesh) {
  const NamedParts named(mesh);
  if (std::all_of(mesh.elements.begin(), mesh.elements.end(),
                  [](const auto &element) { return element.shape->is_hypercube(); })) {
    HypercubeMaker<dim> whole(mesh, named, false);
    if (orient_edges(whole.mesh))
      return whole.with_names();
  }
  return HypercubeMaker<dim>(mesh, named, true).with_names();
}

template HypercubeMesh<2> make_hypercubes(const ImportedMesh &);
template HypercubeMesh<3> make_hypercubes(const ImportedMesh &);
} // namespace Embrittle
