#include "degree_transfer.h"

#include "discretization/components.h"

namespace Embrittle {

template <int dim>
DegreeTransfer::DegreeTransfer(const Discretization<dim> &discretization,
                               const unsigned int n_components)
    : vertices(discretization.vertices()), n_components(n_components) {
  const NodeSpace &nodes = discretization.nodes();
  std::vector<std::vector<unsigned int>> corners_of_node;
  for (const auto &unit : unit_lattice<dim>(discretization.degree + 1, 0)) {
    auto &corners = corners_of_node.emplace_back();
    for (unsigned int v = 0; v < vertices.per_cell; ++v)
      if (dealii::GeometryInfo<dim>::d_linear_shape_function(unit, v) > 0)
        corners.push_back(v);
  }

  std::vector<bool> is_done(nodes.n_owned);
  for (std::size_t cell = 0; cell < discretization.n_cells(); ++cell)
    for (unsigned int k = 0; k < nodes.per_cell; ++k) {
      const unsigned int node = nodes.of_cell(cell)[k];
      if (node >= nodes.n_owned || is_done[node] || nodes.is_hanging(node))
        continue;
      is_done[node] = true;
      auto &stencil = stencils[std::ilogb(corners_of_node[k].size())];
      stencil.push_back(node);
      for (const unsigned int v : corners_of_node[k])
        stencil.push_back(vertices.of_cell(cell)[v]);
    }
}

template <typename Visit>
void DegreeTransfer::for_each_entry(const Visit &visit) const {
  const auto run = [&](const std::vector<unsigned int> &stencil, const auto n) {
    with_components(n_components, [&](const auto stride) {
      for (std::size_t first = 0; first < stencil.size(); first += n + 1)
        for (std::size_t v = 1; v <= n; ++v)
          for (std::size_t c = 0; c < stride; ++c)
            visit(stencil[first] * stride + c, stencil[first + v] * stride + c, 1.0 / n);
    });
  };
  run(stencils[0], std::integral_constant<std::size_t, 1>());
  run(stencils[1], std::integral_constant<std::size_t, 2>());
  run(stencils[2], std::integral_constant<std::size_t, 4>());
  run(stencils[3], std::integral_constant<std::size_t, 8>());
}

void DegreeTransfer::add_interpolated(const NodalVector &on_vertices, NodalVector &on_nodes) const {
  const double *__restrict from = on_vertices.data();
  double *__restrict to = on_nodes.data();
  for_each_entry([=](const std::size_t node, const std::size_t vertex, const double weight) {
    to[node] += weight * from[vertex];
  });
}

void DegreeTransfer::restrict_residual(const NodalVector &on_nodes,
                                       NodalVector &on_vertices) const {
  on_vertices.assign(vertices.n_local * n_components, 0);
  const double *__restrict from = on_nodes.data();
  double *__restrict to = on_vertices.data();
  for_each_entry([=](const std::size_t node, const std::size_t vertex, const double weight) {
    to[vertex] += weight * from[node];
  });
  vertices.condense(on_vertices, n_components);
}

Mask DegreeTransfer::restrict_mask(const Mask &on_nodes) const {
  NodalVector marks(vertices.n_local * n_components);
  for_each_entry([&](const std::size_t node, const std::size_t vertex, const double weight) {
    if (weight == 1)
      marks[vertex] = on_nodes[node];
  });
  vertices.share_maximum(marks, n_components);
  // A point support between vertices must hold the linear elements too.
  const NodalVector at_vertices = marks;
  for (std::size_t level = 1; level < stencils.size(); ++level) {
    const std::size_t n = std::size_t{1} << level;
    const auto &stencil = stencils[level];
    for (std::size_t first = 0; first < stencil.size(); first += n + 1)
      for (std::size_t c = 0; c < n_components; ++c) {
        const auto is_free = [&](const std::size_t v) {
          return at_vertices[v * n_components + c] == 0;
        };
        const unsigned int *corners = &stencil[first + 1];
        if (on_nodes[std::size_t{stencil[first]} * n_components + c] == 0 ||
            !std::all_of(corners, corners + n, is_free))
          continue;
        const auto *held = std::find_if(corners, corners + n - 1, [&](const unsigned int v) {
          return !vertices.is_hanging(v);
        });
        marks[std::size_t{*held} * n_components + c] = 1;
      }
  }
  vertices.share_maximum(marks, n_components);
  return {marks.begin(), marks.end()};
}

template DegreeTransfer::DegreeTransfer(const Discretization<2> &, unsigned int);
template DegreeTransfer::DegreeTransfer(const Discretization<3> &, unsigned int);
} // namespace Embrittle
