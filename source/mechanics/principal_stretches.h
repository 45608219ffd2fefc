#pragma once

#include "discretization/cell_kernel.h"

namespace Embrittle {

/// A vector, and a matrix by rows, at a group of points.
template <int size>
using LaneVector = std::array<Lanes, size>;
template <int dim>
using LaneMatrix = std::array<LaneVector<dim>, dim>;

template <typename Function>
Lanes in_each_lane(Lanes values, const Function &function) {
  for (unsigned int lane = 0; lane < batch_size; ++lane)
    values[lane] = function(values[lane]);
  return values;
}

inline Lanes square_root(const Lanes &values) {
  return in_each_lane(values, [](const double value) { return std::sqrt(value); });
}

inline Lanes magnitude(const Lanes &values) {
  return values < 0 ? -values : values;
}

inline Lanes clamped(const Lanes &values, const Lanes &lowest, const Lanes &highest) {
  return values < lowest ? lowest : values > highest ? highest : values;
}

template <std::size_t size>
Lanes dot(const std::array<Lanes, size> &a, const std::array<Lanes, size> &b) {
  Lanes sum = a[0] * b[0];
  for (std::size_t k = 1; k < size; ++k)
    sum += a[k] * b[k];
  return sum;
}

template <int dim>
LaneMatrix<dim> unit_matrix() {
  LaneMatrix<dim> matrix = {};
  for (int d = 0; d < dim; ++d)
    matrix[d][d] += 1;
  return matrix;
}

template <int dim>
LaneVector<dim> times(const LaneMatrix<dim> &matrix, const LaneVector<dim> &vector) {
  LaneVector<dim> result;
  for (int i = 0; i < dim; ++i)
    result[i] = dot(matrix[i], vector);
  return result;
}

/// The sum of a[k] x b[k].
template <int dim>
LaneMatrix<dim> sum_of_dyads(const LaneMatrix<dim> &a, const LaneMatrix<dim> &b) {
  LaneMatrix<dim> result = {};
  for (int k = 0; k < dim; ++k)
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        result[i][j] += a[k][i] * b[k][j];
  return result;
}

/// The singular values of a deformation gradient, which is the sum of values[k] to[k] x from[k].
/// Both sets of axes are right-handed, so the last value is negative where the material is inverted
/// (Irving, Teran and Fedkiw 2004).
template <int dim>
struct PrincipalStretches {
  LaneVector<dim> values; ///< by falling magnitude
  LaneMatrix<dim> from = unit_matrix<dim>(), to = {};

  PrincipalStretches() = default;

  /// Turns pairs of columns until they are orthogonal (Hestenes 1958), with no branch.
  explicit PrincipalStretches(const LaneMatrix<dim> &gradient) {
    constexpr int n_sweeps = dim == 2 ? 1 : 5; // each doubles the digits
    for (int k = 0; k < dim; ++k)
      for (int i = 0; i < dim; ++i)
        to[k][i] = gradient[i][k];
    for (int sweep = 0; sweep < n_sweeps; ++sweep)
      for (int k = 0; k < dim; ++k)
        for (int l = k + 1; l < dim; ++l)
          make_orthogonal(k, l);
    for (int k = 0; k + 1 < dim; ++k) {
      values[k] = square_root(dot(to[k], to[k]) + tiny);
      for (Lanes &entry : to[k])
        entry /= values[k];
    }
    LaneVector<dim> last;
    if constexpr (dim == 2)
      last = {-to[0][1], to[0][0]};
    else
      for (int i = 0; i < dim; ++i)
        last[i] = to[0][(i + 1) % 3] * to[1][(i + 2) % 3] - to[0][(i + 2) % 3] * to[1][(i + 1) % 3];
    values[dim - 1] = dot(last, to[dim - 1]);
    to[dim - 1] = last;
  }

  /// That of the polar decomposition.
  LaneMatrix<dim> rotation() const { return sum_of_dyads<dim>(to, from); }

private:
  static constexpr double tiny = 1e-100;

  /// The longer of the two comes first.
  void make_orthogonal(const int k, const int l) {
    const Lanes excess = dot(to[k], to[k]) - dot(to[l], to[l]), overlap = 2 * dot(to[k], to[l]);
    const Lanes sum = magnitude(excess) + square_root(excess * excess + overlap * overlap) + tiny;
    const Lanes scale = 1 / square_root(sum * sum + overlap * overlap);
    const Lanes cosine = scale * (excess >= 0 ? sum : overlap);
    const Lanes sine = scale * (excess >= 0 ? overlap : sum);
    for (LaneMatrix<dim> *axes : {&from, &to})
      for (int i = 0; i < dim; ++i) {
        const Lanes first = (*axes)[k][i], second = (*axes)[l][i];
        (*axes)[k][i] = cosine * first + sine * second;
        (*axes)[l][i] = cosine * second - sine * first;
      }
  }
};

} // namespace Embrittle
