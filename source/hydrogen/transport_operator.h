#pragma once

#include <embrittle/discretization/field_operator.h>

#include "lattice.h"

namespace Embrittle {

/// The operator of -div(conductivity grad a), with the lattice's anisotropy.
///
/// At the foot of a front, quadratic elements couple the two ends of a cell with the wrong sign.
/// That draws hydrogen in through an empty face, and however fine the cells are if a deep trap
/// keeps the front sharp. There, the curvature loses the quarter of its stiffness that makes the
/// cell act as two linear ones.
template <int dim>
class TransportOperator : public FieldOperator<dim> {
public:
  TransportOperator(const Discretization<dim> &discretization, const Lattice<dim> &lattice);

  /// Call with the activity that a step starts from. Collective.
  void find_fronts(const NodalVector &activity);
  /// Call when the conductivity has changed.
  void relieve_fronts();

  void add_product(const NodalVector &field, NodalVector &result) const override;
  void add_diagonal(NodalVector &diagonal) const override { bulk().add_diagonal(diagonal); }
  void linear_cell_matrices(const std::size_t batch, std::vector<double> &matrices) const override {
    bulk().linear_cell_matrices(batch, matrices);
  }

private:
  struct FrontCell {
    std::size_t cell;
    std::array<double, dim> relief; ///< of the curvature along each direction
  };

  const Discretization<dim> &discretization;
  const Lattice<dim> &lattice;
  std::unique_ptr<FieldOperator<dim>> isotropic, anisotropic;
  std::vector<FrontCell> front_cells;

  const FieldOperator<dim> &bulk() const {
    return lattice.anisotropy.is_isotropic() ? *isotropic : *anisotropic;
  }
};

} // namespace Embrittle
