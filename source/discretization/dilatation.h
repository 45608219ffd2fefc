#pragma once

#include <embrittle/discretization/field_operator.h>
#include <embrittle/discretization/state.h>

#include "cell_kernel.h"

namespace Embrittle {

/// Keeps flow at constant volume from locking the elements.
///
/// The pressure in a cell is linear at degree 2, and constant at degree 1. The dilatation is that
/// pressure over the degradation, and has the moments of the true one. So a crack opens in its
/// broken points, and does not stretch the sound ones of their cell.
template <int dim>
class DilatationProjection {
public:
  DilatationProjection(const Discretization<dim> &discretization, State<dim> &state)
      : n_modes(discretization.degree == 2 ? dim + 1 : 1), discretization(discretization) {
    state.add("hidden dilatation", State<dim>::Kind::strain, hidden);
  }

  /// Call when the mesh or the degradation has changed.
  void update(const PointVector &degradation);

  /// The changes that the projection makes to a dilatation.
  PointVector dilatation_shifts(const PointVector &dilatation) const;
  /// The same for its transpose, which takes the pressure to the forces.
  PointVector pressure_shifts(const PointVector &pressure) const;

  /// Flow piles up dilatation that the projection hides, and that smaller cells would see as a huge
  /// pressure. So this keeps what cancels it, as far as a cell's energy is plastic work. That
  /// changes nothing until the cell is split. Call update() after it.
  void remember(const PointVector &dilatation, const PointVector &work, const PointVector &stored);

  /// Replaces the values at the `n` points of a batch by those changes.
  template <bool is_pressure, int n>
  [[gnu::always_inline]] void to_shifts(const std::size_t first, const int n_used,
                                        Lanes (&values)[n]) const {
    Lanes amounts[dim + 1] = {};
    for (int q = 0; q < n; ++q) {
      const std::size_t p = first + q * std::size_t{batch_size};
      Lanes weighted = values[q] * load_lanes(&discretization.weights[p]);
      if constexpr (is_pressure)
        weighted *= load_lanes(&compliance[p]);
      for (int k = 0; k < n_used; ++k)
        amounts[k] += weighted * load_lanes(&modes[k][p]);
    }
    for (int q = 0; q < n; ++q) {
      const std::size_t p = first + q * std::size_t{batch_size};
      Lanes sum = {};
      for (int k = 0; k < n_used; ++k)
        sum += amounts[k] * load_lanes(&modes[k][p]);
      values[q] = (is_pressure ? sum : sum * load_lanes(&compliance[p])) - values[q];
    }
  }

  const int n_modes; ///< the first is the constant

private:
  const Discretization<dim> &discretization;
  PointVector compliance, hidden;
  std::array<PointVector, dim + 1> modes; ///< orthonormal in a cell, weighted by the compliance

  template <bool is_pressure>
  PointVector shifts(PointVector values) const;
};

/// As make_elastic_operator(), for a strain with the projected dilatation.
template <int dim>
std::unique_ptr<FieldOperator<dim>>
make_projected_operator(const Discretization<dim> &discretization, const Stiffness &stiffness,
                        const PointVector &inverse_radius,
                        const DilatationProjection<dim> &projection);

} // namespace Embrittle
