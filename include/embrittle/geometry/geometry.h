#pragma once

#include <embrittle/input/registry.h>

#include <deal.II/grid/tria.h>

namespace Embrittle {

/// The names that a geometry gives to parts of its mesh. A part may have several names.
template <int dim>
struct MeshNames {
  std::map<std::string, std::set<dealii::types::boundary_id>> boundaries;
  std::map<std::string, std::set<dealii::types::material_id>> regions;
  std::map<std::string, std::vector<dealii::Point<dim>>> points;
  /// Boundaries on which a prescribed displacement holds in the mean, so that they turn freely.
  std::set<std::string> pins;
};

/// Makes the coarse mesh of a specimen. Chosen by "Geometry/Model".
template <int dim>
class Geometry : public Plugin<Parameters> {
public:
  /// Called alike on every rank. Cells along a crack will be halved until no edge is longer than
  /// `crack_cell_size`, which is infinite if nothing can break.
  virtual MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                                     double crack_cell_size) const = 0;

  /// Marks material that must not break, such as that around a pin.
  virtual bool is_unbreakable(const dealii::Point<dim> & /*point*/) const { return false; }
};

} // namespace Embrittle
