#pragma once

#include <embrittle/discretization/fields.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace Embrittle {

/// A copy of a field as deal.II has it, for FEValues, VectorTools, KellyErrorEstimator and DataOut.
///
/// | Layout | Element |
/// | --- | --- |
/// | `nodes`, `uniform` | FE_Q, or an FESystem of it for a vector |
/// | `cell_nodes` | FE_DGQ |
/// | `points` | FE_DGQArbitraryNodes on the Gauss points |
///
/// It holds for the present mesh, so make it where it is needed, and keep none as a member.
template <int dim>
class DealIIField {
public:
  /// deal.II's vector for many ranks.
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  /// Copies the values of the moment. `field` must outlive this. Collective.
  explicit DealIIField(const Field<dim> &field);

  /// The way back: what `vector` now holds at its owned entries, in the field's layout, or on the
  /// nodes for a uniform field. Collective.
  std::vector<double> values() const;

  const dealii::MappingQ<dim> mapping;           ///< follows curved boundaries as the solver does
  dealii::DoFHandler<dim> dof_handler;           ///< on the specimen's mesh
  dealii::AffineConstraints<double> constraints; ///< of the hanging nodes
  /// With its ghost entries. Call `zero_out_ghost_values()` before you write to it.
  Vector vector;

private:
  const Field<dim> &field;

  /// Calls `visit` with each degree of freedom of each owned cell, and its index in values().
  void for_each_value(
      const std::function<void(dealii::types::global_dof_index, std::size_t)> &visit) const;
};

} // namespace Embrittle
