#pragma once

#include <embrittle/geometry/geometry.h>

namespace Embrittle {

/// A rectangular block with a corner at the origin, and perhaps a slit from the left at half height.
template <int dim>
class BlockMesh {
public:
  static void declare_parameters(Parameters &parameters, const std::string &section);
  BlockMesh(const Parameters &parameters, const std::string &section);

  double width() const { return extent[0]; }
  MeshNames<dim> create(dealii::Triangulation<dim> &mesh, double crack_cell_size,
                        double slit_length) const;

private:
  dealii::Point<dim> extent;
};

/// The size near `target` that halving brings to exactly `crack_cell_size`, so that cells along a
/// crack are no smaller than they need to be.
double coarse_cell_size(double target, double crack_cell_size);

/// The number of equal cells, none longer than `size`, that fill `length`.
unsigned int cells_to_fill(double length, double size);

} // namespace Embrittle
