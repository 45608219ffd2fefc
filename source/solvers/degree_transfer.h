#pragma once

#include <embrittle/discretization/conditions.h>

namespace Embrittle {

/// Interpolation from the vertices to the nodes, and its transpose.
class DegreeTransfer {
public:
  template <int dim>
  DegreeTransfer(const Discretization<dim> &discretization, unsigned int n_components);

  /// Adds a complete field on the vertices to the owned nodes.
  void add_interpolated(const NodalVector &on_vertices, NodalVector &on_nodes) const;
  /// From a condensed residual to a condensed residual.
  void restrict_residual(const NodalVector &on_nodes, NodalVector &on_vertices) const;
  Mask restrict_mask(const Mask &on_nodes) const;

private:
  /// The nodes at the middle of `n` vertices, with n = 1, 2, 4 or 8: each node, then its vertices.
  std::array<std::vector<unsigned int>, 4> stencils;
  const NodeSpace &vertices;
  unsigned int n_components;

  template <typename Visit>
  void for_each_entry(const Visit &visit) const;
};

} // namespace Embrittle
