#pragma once

#include <embrittle/base/mandel.h>

#include "principal_stretches.h"

namespace Embrittle {

/// The entries of a displacement gradient H by rows, and in 2D then the hoop strain u / r.
template <int dim>
constexpr int n_gradient_entries = dim == 2 ? 5 : 9;

/// Hencky's strain ln U of a deformation gradient R U = (1 + H) A, at a group of points, with its
/// first two derivatives by H. The map A leads from the last state that the point was rebased on
/// back to the undeformed mesh.
///
/// Beyond a stretch of `reach` or its inverse, the logarithm goes on along its tangent. So any
/// iterate has a strain, also one that inverts a cell.
template <int dim>
class LogarithmicStrain {
public:
  static constexpr int size = n_strain_components<dim>, n_entries = n_gradient_entries<dim>;
  using Tensor = LaneVector<size>;        ///< in Mandel's notation
  using Gradient = LaneVector<n_entries>; ///< as n_gradient_entries has it
  using Slopes = std::array<Gradient, size>;
  using Hessian = LaneVector<n_entries *(n_entries + 1) / 2>; ///< the lower triangle, by rows

  /// No step of a flow stretches so far. The energy of a logarithm is not convex much beyond it.
  static constexpr double reach = 2;

  LogarithmicStrain() = default;
  LogarithmicStrain(const Gradient &gradient, const Gradient &map, const bool has_hoop)
      : map(map), axes(mapped(gradient, map)) {
    std::copy_n(axes.values.begin(), dim, stretches.begin());
    if constexpr (dim == 2)
      stretches[2] = (1 + gradient[4]) * map[4];
    for (int i = 0; i < dim || (has_hoop && i < 3); ++i)
      logarithms[i] = in_each_lane(within_reach(i), [](const double x) { return std::log(x); }) +
                      (stretches[i] / within_reach(i) - 1);
  }

  static LaneMatrix<dim> matrix_of(const Gradient &entries) {
    LaneMatrix<dim> matrix;
    for (int k = 0; k < dim * dim; ++k)
      matrix[k / dim][k % dim] = entries[k];
    return matrix;
  }

  /// (1 + H) A.
  static LaneMatrix<dim> mapped(const Gradient &gradient, const Gradient &map) {
    LaneMatrix<dim> result = matrix_of(map);
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        for (int k = 0; k < dim; ++k)
          result[i][j] += gradient[i * dim + k] * map[k * dim + j];
    return result;
  }

  Tensor strain() const {
    Tensor result = {};
    if constexpr (dim == 2)
      result[2] = logarithms[2];
    for (int i = 0; i < dim; ++i) {
      const Tensor dyad = basis(i, i);
      for (int s = 0; s < size; ++s)
        result[s] += logarithms[i] * dyad[s];
    }
    return result;
  }

  /// The derivative of each component of the strain.
  Slopes slopes() const {
    Slopes result = {};
    if constexpr (dim == 2)
      result[2][4] = map[4] / within_reach(2);
    const LaneMatrix<dim> fibres = this->fibres();
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j <= i; ++j) {
        const Gradient slope = slope_of_stretch(fibres, i, j);
        const Lanes factor = (i == j ? 1 : 2) * first_difference(i, j);
        const Tensor dyad = basis(i, j);
        for (int s = 0; s < size; ++s)
          for (int k = 0; k < dim * dim && (dim == 3 || s != 2); ++k)
            result[s][k] += factor * dyad[s] * slope[k];
      }
    return result;
  }

  /// Adds the second derivative of the strain, contracted with a stress. That of a function of a
  /// symmetric tensor has its divided differences (Daleckii and Krein 1965).
  void add_stress_stiffness(const Tensor &stress, Hessian &hessian) const {
    if constexpr (dim == 2)
      hessian.back() += stress[2] * 2 * second_difference(2, 2, 2) * map[4] * map[4];
    const LaneMatrix<dim> fibres = this->fibres();
    LaneMatrix<dim> on_axes, second_piola; // the latter twice its usual size
    Gradient slope[dim][dim];
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j <= i; ++j) {
        on_axes[i][j] = on_axes[j][i] = 2 * dot(stress, basis(i, j));
        second_piola[i][j] = second_piola[j][i] =
            on_axes[i][j] * first_difference(i, j) / sum_of_stretches(i, j);
        slope[i][j] = slope[j][i] = slope_of_stretch(fibres, i, j);
      }
    LaneMatrix<dim> pulled = {};
    for (int i = 0; i < dim; ++i) {
      for (int j = 0; j < dim; ++j)
        for (int d = 0; d < dim; ++d)
          pulled[i][d] += second_piola[i][j] * fibres[j][d];
      for (int k = 0; k < dim; ++k) {
        Gradient partner = {};
        for (int j = 0; j < dim; ++j) {
          const Lanes factor = on_axes[i][j] * second_difference(i, k, j) - second_piola[i][j];
          for (int e = 0; e < dim * dim; ++e)
            partner[e] += factor * slope[k][j][e];
        }
        for (int e = 0, entry = 0; e < dim * dim; ++e)
          for (int f = 0; f <= e; ++f)
            hessian[entry++] += slope[i][k][e] * partner[f];
      }
    }
    const LaneMatrix<dim> initial_stress = sum_of_dyads<dim>(fibres, pulled);
    for (int e = 0; e < dim * dim; ++e)
      for (int f = e - e % dim; f <= e; ++f)
        hessian[e * (e + 1) / 2 + f] += initial_stress[e % dim][f % dim];
  }

  /// The principal axes in the undeformed mesh, each as long as it takes to be 1 after the map.
  LaneMatrix<dim> fibres() const {
    LaneMatrix<dim> result;
    for (int i = 0; i < dim; ++i)
      result[i] = times<dim>(matrix_of(map), axes.from[i]);
    return result;
  }

  Lanes within_reach(const int i) const {
    return clamped(stretches[i], Lanes{} + 1 / reach, Lanes{} + reach);
  }
  /// A mask of the lanes.
  auto is_beyond_reach() const {
    return (within_reach(0) != stretches[0]) | (within_reach(1) != stretches[1]) |
           (within_reach(2) != stretches[2]);
  }

  Gradient map;
  PrincipalStretches<dim> axes;
  LaneVector<3> stretches; ///< in 2D, the last is that of the hoop

private:
  /// Closer stretches have the derivative for their difference quotient, which rounding would
  /// spoil.
  static constexpr double first_gap = 1e-5, second_gap = 1e-3;

  LaneVector<3> logarithms = {};

  /// The symmetric part of from[i] x from[j].
  Tensor basis(const int i, const int j) const {
    Tensor result = {};
    for (int s = 0; s < size; ++s)
      if (const auto [k, l] = mandel_indices[s]; l < dim)
        result[s] = (s < 3 ? 0.5 : M_SQRT1_2) *
                    (axes.from[i][k] * axes.from[j][l] + axes.from[i][l] * axes.from[j][k]);
    return result;
  }

  /// Only material that is turned inside out has a sum near zero, where its rotation is undefined.
  Lanes sum_of_stretches(const int i, const int j) const {
    constexpr double least = 0.01;
    const Lanes sum = stretches[i] + stretches[j];
    return sum > least ? sum : Lanes{} + least;
  }

  /// The derivative of entry (i, j) of U, on the principal axes.
  Gradient slope_of_stretch(const LaneMatrix<dim> &fibres, const int i, const int j) const {
    const Lanes share = 0.5 + (stretches[i] - stretches[j]) / (2 * sum_of_stretches(i, j));
    Gradient result = {};
    for (int e = 0; e < dim * dim; ++e)
      result[e] = share * axes.to[i][e / dim] * fibres[j][e % dim] +
                  (1 - share) * axes.to[j][e / dim] * fibres[i][e % dim];
    return result;
  }

  Lanes first_difference(const int i, const int j) const {
    if (i == j)
      return 1 / within_reach(i);
    const Lanes gap = stretches[i] - stretches[j];
    const auto is_wide = magnitude(gap) > first_gap;
    return (is_wide ? logarithms[i] - logarithms[j] : Lanes{} + 2) /
           (is_wide ? gap : within_reach(i) + within_reach(j));
  }

  Lanes second_difference(const int i, const int j, const int k) const {
    const int first = std::min({i, j, k}), last = std::max({i, j, k});
    const int middle = i + j + k - first - last;
    const Lanes mean = (stretches[i] + stretches[j] + stretches[k]) / 3;
    const Lanes gap = stretches[first] - stretches[last];
    const auto is_wide = magnitude(gap) > second_gap;
    const Lanes curvature = (mean < reach && mean * reach > 1) ? Lanes{} - 0.5 : Lanes{};
    return (is_wide ? first_difference(first, middle) - first_difference(middle, last)
                    : curvature) /
           (is_wide ? gap : mean * mean + 1e-100);
  }
};

} // namespace Embrittle
