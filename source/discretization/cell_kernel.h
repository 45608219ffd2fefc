#pragma once

// Sum-factorised interpolation and integration on a batch of cells. Debian's deal.II is built
// without SIMD, so its own matrix-free kernels would use one lane.

#include <embrittle/discretization/discretization.h>

#include <cstring>

namespace Embrittle {

using Lanes = double __attribute__((vector_size(batch_size * sizeof(double))));

inline Lanes load_lanes(const double *source) {
  Lanes lanes;
  std::memcpy(&lanes, source, sizeof(lanes));
  return lanes;
}

inline void store_lanes(const Lanes &lanes, double *target) {
  std::memcpy(target, &lanes, sizeof(lanes));
}

/// One-dimensional tables, by Gauss point first.
template <int degree>
struct ShapeTables;

template <>
struct ShapeTables<1> {
  static constexpr double a = 0.57735026918962576451; ///< the Gauss points are at (1 -+ a) / 2
  static constexpr double weights[2] = {0.5, 0.5};
  static constexpr double values[2][2] = {{(1 + a) / 2, (1 - a) / 2}, {(1 - a) / 2, (1 + a) / 2}};
  static constexpr double slopes[2][2] = {{-1, 1}, {-1, 1}};
  /// From values at the Gauss points to derivatives there.
  static constexpr double derivatives[2][2] = {{-1 / a, 1 / a}, {-1 / a, 1 / a}};
};

template <>
struct ShapeTables<2> {
  static constexpr double a = 0.77459666924148337704;
  static constexpr double weights[3] = {5. / 18, 8. / 18, 5. / 18};
  static constexpr double values[3][3] = {
      {0.3 + a / 2, 0.4, 0.3 - a / 2}, {0, 1, 0}, {0.3 - a / 2, 0.4, 0.3 + a / 2}};
  static constexpr double slopes[3][3] = {
      {-1 - 2 * a, 4 * a, 1 - 2 * a}, {-1, 0, 1}, {2 * a - 1, -4 * a, 1 + 2 * a}};
  static constexpr double derivatives[3][3] = {
      {-3 / a, 4 / a, -1 / a}, {-1 / a, 0, 1 / a}, {1 / a, -4 / a, 3 / a}};
};

template <int dim, int degree>
struct CellKernel {
  using Tables = ShapeTables<degree>;
  static constexpr int n1 = degree + 1;
  static constexpr int n = dim == 2 ? n1 * n1 : n1 * n1 * n1; ///< nodes, and points

  /// Applies a matrix along one direction. Unless it adds, `in` may be `out`.
  template <int direction, bool transpose, bool add, bool skips_zeros = true>
  [[gnu::always_inline]] static void sweep(const double (&matrix)[n1][n1], const Lanes *in,
                                           Lanes *out) {
    constexpr int stride = direction == 0 ? 1 : (direction == 1 ? n1 : n1 * n1);
#pragma GCC unroll 9
    for (int line = 0; line < n / n1; ++line) {
      const int first = line % stride + line / stride * stride * n1;
      Lanes x[n1];
      for (int j = 0; j < n1; ++j)
        x[j] = in[first + j * stride];
      for (int i = 0; i < n1; ++i) {
        Lanes sum = add ? out[first + i * stride] : Lanes{};
        for (int j = 0; j < n1; ++j)
          if (const double entry = transpose ? matrix[j][i] : matrix[i][j];
              !skips_zeros || entry != 0)
            sum += entry * x[j];
        out[first + i * stride] = sum;
      }
    }
  }

  /// From nodes to points, or its transpose, in place.
  template <bool transpose>
  [[gnu::always_inline]] static void interpolate(Lanes *values) {
    sweep<0, transpose, false>(Tables::values, values, values);
    sweep<1, transpose, false>(Tables::values, values, values);
    if constexpr (dim == 3)
      sweep<2, transpose, false>(Tables::values, values, values);
  }

  [[gnu::always_inline]] static void differentiate(const Lanes *values,
                                                   Lanes (&unit_gradient)[dim][n]) {
    sweep<0, false, false>(Tables::derivatives, values, unit_gradient[0]);
    sweep<1, false, false>(Tables::derivatives, values, unit_gradient[1]);
    if constexpr (dim == 3)
      sweep<2, false, false>(Tables::derivatives, values, unit_gradient[2]);
  }

  [[gnu::always_inline]] static void add_transposed_derivative(const Lanes (&unit_flux)[dim][n],
                                                               Lanes *values) {
    sweep<0, true, true>(Tables::derivatives, unit_flux[0], values);
    sweep<1, true, true>(Tables::derivatives, unit_flux[1], values);
    if constexpr (dim == 3)
      sweep<2, true, true>(Tables::derivatives, unit_flux[2], values);
  }

  /// From points to nodes, in place: the sums with the product of two derivatives of each shape
  /// function, along these directions of the unit cell. A direction of -1 takes the value.
  static void integrate_squares(const int first, const int second, Lanes *values) {
    const auto along = [&](const auto direction) {
      const int order = (first == direction ? 1 : 0) + (second == direction ? 1 : 0);
      double table[n1][n1];
      for (int q = 0; q < n1; ++q)
        for (int k = 0; k < n1; ++k)
          table[q][k] = (order > 0 ? Tables::slopes : Tables::values)[q][k] *
                        (order > 1 ? Tables::slopes : Tables::values)[q][k];
      sweep<direction, true, false, false>(table, values, values);
    };
    along(std::integral_constant<int, 0>());
    along(std::integral_constant<int, 1>());
    if constexpr (dim == 3)
      along(std::integral_constant<int, 2>());
  }

  /// Reads `n_read` consecutive components of a field that has `stride` of them.
  template <int n_read>
  static void gather(const unsigned int *nodes, const double *field, const std::size_t stride,
                     Lanes (&values)[n_read][n]) {
    static_assert(batch_size == 8);
    for (int k = 0; k < n; ++k) {
      const double *at[batch_size];
      for (unsigned int lane = 0; lane < batch_size; ++lane)
        at[lane] = field + nodes[lane * n + k] * stride;
      for (int c = 0; c < n_read; ++c)
        values[c][k] =
            Lanes{at[0][c], at[1][c], at[2][c], at[3][c], at[4][c], at[5][c], at[6][c], at[7][c]};
    }
  }

  template <int n_written>
  static void scatter_add(const unsigned int *nodes, const Lanes (&values)[n_written][n],
                          double *field, const std::size_t stride) {
    for (int k = 0; k < n; ++k)
#pragma GCC unroll 8
      for (unsigned int lane = 0; lane < batch_size; ++lane) {
        double *target = field + nodes[lane * n + k] * stride;
        for (int c = 0; c < n_written; ++c)
          target[c] += values[c][k][lane];
      }
  }

  /// Shape function k at point q, or its derivative along a direction of the unit cell.
  static constexpr double shape(int q, int k, const int derivative = -1) {
    double product = 1;
    for (int d = 0; d < dim; ++d, q /= n1, k /= n1)
      product *= (d == derivative ? Tables::slopes : Tables::values)[q % n1][k % n1];
    return product;
  }
};

/// The map from the unit cell at one group of `batch_size` points.
template <int dim>
struct PointMap {
  Lanes inverse[dim][dim];
  Lanes weight;

  PointMap(const Discretization<dim> &discretization, const std::size_t first_point)
      : weight(load_lanes(&discretization.weights[first_point])) {
    const double *entries = discretization.inverse_jacobians(first_point);
    for (int e = 0; e < dim; ++e)
      for (int d = 0; d < dim; ++d, entries += batch_size)
        inverse[e][d] = load_lanes(entries);
  }

  template <int n>
  void read_gradient(const Lanes (&unit)[dim][n], const int q, Lanes (&gradient)[dim]) const {
    for (int d = 0; d < dim; ++d) {
      gradient[d] = inverse[0][d] * unit[0][q];
      for (int e = 1; e < dim; ++e)
        gradient[d] += inverse[e][d] * unit[e][q];
    }
  }

  template <int n>
  void write_flux(const Lanes (&flux)[dim], const int q, Lanes (&unit)[dim][n]) const {
    for (int e = 0; e < dim; ++e) {
      Lanes sum = inverse[e][0] * flux[0];
      for (int d = 1; d < dim; ++d)
        sum += inverse[e][d] * flux[d];
      unit[e][q] = sum * weight;
    }
  }
};

/// Calls `work` with the CellKernel of the discretization's degree.
template <int dim, typename Work>
void with_kernel(const Discretization<dim> &discretization, const Work &work) {
  if (discretization.degree == 1)
    work(CellKernel<dim, 1>());
  else
    work(CellKernel<dim, 2>());
}

} // namespace Embrittle
