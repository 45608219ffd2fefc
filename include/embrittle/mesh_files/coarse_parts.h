#pragma once

#include <deal.II/base/point.h>

#include <map>
#include <vector>

namespace Embrittle {

/// Vertices, edges, faces and cells of the coarse mesh, with all the nodes that come to lie in
/// them.
template <int dim>
struct CoarseParts {
  /// For a coarse cell, a bit for each of its 3^dim parts. The digits of the bit's number in base
  /// 3 say for each direction: 0 at the start, 1 along it, 2 at the end.
  std::map<unsigned int, std::uint32_t> by_cell;
  std::vector<dealii::Point<dim>> loose_points; ///< that are no vertices

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/) {
    archive &by_cell &loose_points;
  }
};

} // namespace Embrittle
