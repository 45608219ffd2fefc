#pragma once

#include <embrittle/discretization/field_operator.h>

#include "cell_kernel.h"

namespace Embrittle {

/// A field's value and gradient at a group of points, or the source and flux that answer them.
template <int dim, int n_components>
struct PointData {
  Lanes value[n_components];
  Lanes gradient[n_components][dim];
};

/// How one component answers its own value, and its own gradient.
template <int dim>
struct SelfCoupling {
  Lanes value;
  Lanes gradient[dim][dim];
};

/// The base of a law that ties the points of a cell together. In place of a call for each point, it
/// has `answer(first_point, PointData (&)[n], is_coarse)`, which works in place.
struct LawOfCells {};

/// A FieldOperator from a linear `law(first_point, PointData) -> PointData`. A law of several
/// components also has `couple(first_point, component) -> SelfCoupling`.
template <int dim, int degree, int n_components, typename Law>
class CellOperator : public FieldOperator<dim> {
  using Kernel = CellKernel<dim, degree>;
  using Data = PointData<dim, n_components>;
  static constexpr int n = Kernel::n;
  static constexpr int n_vertices = 1 << dim;
  static constexpr bool ties_points = std::is_base_of_v<LawOfCells, Law>;

public:
  CellOperator(const Discretization<dim> &discretization, const Law &law)
      : discretization(discretization), law(law) {
    for (int q = 0; q < n; ++q)
      for (int e = -1; e < dim; ++e) {
        const auto unit_nodes = unit_lattice<dim>(degree + 1, 0);
        for (int v = 0; v < n_vertices; ++v)
          for (int k = 0; k < n; ++k)
            linear_shapes[q][v][e + 1] +=
                Kernel::shape(q, k, e) *
                dealii::GeometryInfo<dim>::d_linear_shape_function(unit_nodes[k], v);
      }
  }

  void add_product(const NodalVector &field, NodalVector &result) const override {
    for (std::size_t first = 0; first < discretization.n_cells(); first += batch_size) {
      const unsigned int *nodes = discretization.nodes().of_cell(first);
      Lanes values[n_components][n], gradients[n_components][dim][n];
      Kernel::gather(nodes, field.data(), n_components, values);
      for (int c = 0; c < n_components; ++c) {
        Kernel::template interpolate<false>(values[c]);
        Kernel::differentiate(values[c], gradients[c]);
      }
      const auto read = [&](const int q, const PointMap<dim> &map) {
        Data in;
        for (int c = 0; c < n_components; ++c) {
          in.value[c] = values[c][q];
          map.read_gradient(gradients[c], q, in.gradient[c]);
        }
        return in;
      };
      const auto write = [&](const int q, const PointMap<dim> &map, const Data &out) {
        for (int c = 0; c < n_components; ++c) {
          values[c][q] = out.value[c] * map.weight;
          map.write_flux(out.gradient[c], q, gradients[c]);
        }
      };
      answer(first * n, read, write, false);
      for (int c = 0; c < n_components; ++c) {
        Kernel::add_transposed_derivative(gradients[c], values[c]);
        Kernel::template interpolate<true>(values[c]);
      }
      Kernel::scatter_add(nodes, values, result.data(), n_components);
    }
  }

  void add_diagonal(NodalVector &diagonal) const override {
    for (std::size_t first = 0; first < discretization.n_cells(); first += batch_size) {
      Lanes sums[n_components][n];
      for (int c = 0; c < n_components; ++c) {
        Lanes by_gradients[dim][dim][n];
        for (int q = 0; q < n; ++q) {
          const std::size_t p = first * n + q * std::size_t{batch_size};
          const PointMap<dim> map(discretization, p);
          const SelfCoupling<dim> coupling = couple(p, c);
          sums[c][q] = coupling.value * map.weight;
          for (int e = 0; e < dim; ++e) {
            Lanes flux[dim] = {};
            for (int d = 0; d < dim; ++d)
              for (int k = 0; k < dim; ++k)
                flux[d] += coupling.gradient[d][k] * map.inverse[e][k];
            for (int f = 0; f <= e; ++f) {
              Lanes sum = {};
              for (int d = 0; d < dim; ++d)
                sum += map.inverse[f][d] * flux[d];
              by_gradients[e][f][q] = (e == f ? 1 : 2) * sum * map.weight;
            }
          }
        }
        Kernel::integrate_squares(-1, -1, sums[c]);
        for (int e = 0; e < dim; ++e)
          for (int f = 0; f <= e; ++f) {
            Kernel::integrate_squares(e, f, by_gradients[e][f]);
            for (int k = 0; k < n; ++k)
              sums[c][k] += by_gradients[e][f][k];
          }
      }
      Kernel::scatter_add(discretization.nodes().of_cell(first), sums, diagonal.data(),
                          n_components);
    }
  }

  void linear_cell_matrices(const std::size_t batch, std::vector<double> &matrices) const override {
    constexpr int size = n_vertices * n_components;
    Lanes matrix[size][size] = {};
    for (int row = 0; row < size; ++row) {
      const auto read = [&](const int q, const PointMap<dim> &map) {
        const double(&shape)[dim + 1] = linear_shapes[q][row / n_components];
        Lanes unit[dim][1];
        for (int e = 0; e < dim; ++e)
          unit[e][0] = Lanes{} + shape[e + 1];
        Data in = {};
        in.value[row % n_components] = Lanes{} + shape[0];
        map.read_gradient(unit, 0, in.gradient[row % n_components]);
        return in;
      };
      const auto write = [&](const int q, const PointMap<dim> &map, const Data &out) {
        for (int c = 0; c < n_components; ++c) {
          const Lanes source = out.value[c] * map.weight;
          Lanes unit[dim][1];
          map.write_flux(out.gradient[c], 0, unit);
          for (int v = 0; v < n_vertices; ++v)
            for (int a = 0; a <= dim; ++a)
              matrix[row][v * n_components + c] +=
                  linear_shapes[q][v][a] * (a == 0 ? source : unit[a - 1][0]);
        }
      };
      answer(batch * n * batch_size, read, write, true);
    }
    matrices.resize(sizeof(matrix) / sizeof(double));
    std::memcpy(matrices.data(), matrix, sizeof(matrix));
  }

private:
  const Discretization<dim> &discretization;
  Law law;
  /// By point and shape function: the value, then the derivatives on the unit cell.
  double linear_shapes[n][n_vertices][dim + 1] = {};

  [[gnu::always_inline]] SelfCoupling<dim> couple(const std::size_t p, const int component) const {
    if constexpr (n_components > 1)
      return law.couple(p, component);
    else
      return couple_scalar(p);
  }

  [[gnu::always_inline]] SelfCoupling<dim> couple_scalar(const std::size_t p) const {
    SelfCoupling<dim> coupling;
    for (int d = 0; d <= dim; ++d) {
      Data in = {};
      (d < dim ? in.gradient[0][d] : in.value[0]) += 1;
      const Data out = law(p, in);
      if (d < dim)
        std::copy_n(out.gradient[0], dim, coupling.gradient[d]);
      else
        coupling.value = out.value[0];
    }
    return coupling;
  }

  /// Hands `write` the law's answer to what `read` gives, at each point of a batch.
  template <typename Read, typename Write>
  [[gnu::always_inline, gnu::flatten]] void answer(const std::size_t first, const Read &read,
                                                   const Write &write,
                                                   [[maybe_unused]] const bool is_coarse) const {
    const auto point = [&](const int q) { return first + q * std::size_t{batch_size}; };
    if constexpr (ties_points) {
      Data data[n];
      for (int q = 0; q < n; ++q)
        data[q] = read(q, PointMap<dim>(discretization, point(q)));
      law.answer(first, data, is_coarse);
      for (int q = 0; q < n; ++q)
        write(q, PointMap<dim>(discretization, point(q)), data[q]);
    } else {
      for (int q = 0; q < n; ++q) {
        const PointMap<dim> map(discretization, point(q));
        write(q, map, law(point(q), read(q, map)));
      }
    }
  }
};

template <int n_components, int dim, typename Law>
std::unique_ptr<FieldOperator<dim>> make_cell_operator(const Discretization<dim> &discretization,
                                                       const Law &law) {
  if (discretization.degree == 1)
    return std::make_unique<CellOperator<dim, 1, n_components, Law>>(discretization, law);
  return std::make_unique<CellOperator<dim, 2, n_components, Law>>(discretization, law);
}

} // namespace Embrittle
