#pragma once

#include <embrittle/discretization/field_operator.h>
#include <embrittle/discretization/state.h>

#include "cell_kernel.h"

namespace Embrittle {

/// Keeps flow at constant volume from locking the elements (Hughes 1980). In each cell, it projects
/// the dilatation on linear functions at degree 2, and on constants at degree 1.
template <int dim>
class DilatationProjection {
public:
  DilatationProjection(const Discretization<dim> &discretization, State<dim> &state)
      : n_modes(discretization.degree == 2 ? dim + 1 : 1), discretization(discretization) {
    state.add("hidden dilatation", State<dim>::Kind::strain, hidden);
  }

  /// Call whenever the mesh has changed.
  void setup();

  /// The changes that the projection makes to the values.
  PointVector shifts(PointVector values) const;
  /// As shifts(), with what remember() has kept.
  PointVector dilatation_shifts(PointVector dilatation) const;

  /// Flow piles up dilatation that the projection hides, and that smaller cells would see as a huge
  /// pressure. So this keeps what cancels it, as far as a cell's energy is plastic work. That
  /// changes nothing until the cell is split.
  void remember(const PointVector &dilatation, const PointVector &work, const PointVector &stored);

  /// As shifts(), in place at the `n` points of a batch, and with the first `n_used` modes.
  template <int n>
  [[gnu::always_inline]] void to_shifts(const std::size_t first, const int n_used,
                                        Lanes (&values)[n]) const {
    Lanes amounts[dim + 1] = {};
    for (int q = 0; q < n; ++q) {
      const std::size_t p = first + q * std::size_t{batch_size};
      const Lanes weighted = values[q] * load_lanes(&discretization.weights[p]);
      for (int k = 0; k < n_used; ++k)
        amounts[k] += weighted * load_lanes(&modes[k][p]);
    }
    for (int q = 0; q < n; ++q) {
      values[q] = -values[q];
      for (int k = 0; k < n_used; ++k)
        values[q] += amounts[k] * load_lanes(&modes[k][first + q * std::size_t{batch_size}]);
    }
  }

  const int n_modes; ///< the first is the constant

private:
  const Discretization<dim> &discretization;
  PointVector hidden;
  std::array<PointVector, dim + 1> modes; ///< orthonormal in each cell
};

/// As make_elastic_operator(), for a strain with the projected dilatation.
template <int dim>
std::unique_ptr<FieldOperator<dim>>
make_projected_operator(const Discretization<dim> &discretization, const Stiffness &stiffness,
                        const PointVector &inverse_radius,
                        const DilatationProjection<dim> &projection);

} // namespace Embrittle
