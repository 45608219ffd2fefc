#pragma once

#include <embrittle/geometry/geometry.h>

namespace Embrittle {

/// A rectangular block with a corner at the origin, and perhaps a slit from the left at half
/// height.
template <int dim>
class Box : public Geometry<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    declare_extent(parameters, "Geometry/Box");
  }
  explicit Box(const Parameters &parameters, const std::string &section = "Geometry/Box");

  MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                             double crack_cell_size) const override;

protected:
  static void declare_extent(Parameters &parameters, const std::string &section);

  dealii::Point<dim> extent;
  double slit_length = 0;
};

} // namespace Embrittle
