#pragma once

#include <embrittle/geometry/geometry.h>

namespace Embrittle {

/// A rectangular block with a corner at the origin, and perhaps a slit from the left at half
/// height.
template <int dim>
class BlockMesh {
public:
  static void declare_parameters(Parameters &parameters, const std::string &section);
  BlockMesh(const Parameters &parameters, const std::string &section);

  MeshNames<dim> create(dealii::Triangulation<dim> &mesh, double crack_cell_size,
                        double slit_length) const;

  dealii::Point<dim> extent;
};

} // namespace Embrittle
