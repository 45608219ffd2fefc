#include "cell_transfer.h"

#include "geometry/cell_bounds.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>

namespace Embrittle {
using namespace dealii;

namespace {
/// A quadratic swings past its nodes by an eighth of their spread, so only a large one matters.
bool has_front(const double lowest, const double highest) {
  return lowest < 0.9 * highest;
}

/// A smooth maximum between two nodes may be this far above them.
constexpr double overshoot = 1.002;

void add_product(const FullMatrix<double> &matrix, const double *in, double *out) {
  const std::size_t n = matrix.m();
  const double *entry = &matrix(0, 0);
  for (std::size_t i = 0; i < n; ++i, entry += n)
    out[i] = std::inner_product(entry, entry + n, in, out[i]);
}
} // namespace

template <int dim>
const CellTransfer<dim> &CellTransfer<dim>::of_degree(const unsigned int degree) {
  static std::map<unsigned int, CellTransfer> transfers;
  if (transfers.count(degree) == 0)
    transfers.emplace(degree, CellTransfer(degree));
  return transfers.at(degree);
}

template <int dim>
CellTransfer<dim>::CellTransfer(const unsigned int degree)
    : degree(degree), n(Utilities::fixed_power<dim>(degree + 1)), gauss(QGauss<dim>(degree + 1)),
      weighted_shapes(n, n) {
  const FE_DGQArbitraryNodes<dim> nodal(QGaussLobatto<1>(degree + 1));
  for (unsigned int q = 0; q < n; ++q)
    for (unsigned int k = 0; k < n; ++k)
      weighted_shapes(q, k) = gauss.weight(q) * nodal.shape_value(k, gauss.point(q));

  const auto matrices_on = [](const Quadrature<1> &support) {
    const FE_DGQArbitraryNodes<dim> element(support);
    Matrices matrices;
    for (unsigned int child = 0; child < n_children; ++child) {
      matrices.interpolation[child] = element.get_prolongation_matrix(child);
      matrices.projection[child] = element.get_restriction_matrix(child);
    }
    return matrices;
  };
  on_nodes = matrices_on(QGaussLobatto<1>(degree + 1));
  on_points = matrices_on(QGauss<1>(degree + 1));
}

/// Flattens the values towards their mean, until a polynomial that had the `range` has no value
/// below zero or above the `ceiling` (Zhang and Shu's limiter).
template <int dim>
void CellTransfer<dim>::keep_bounds(const Parent &shape, double *values,
                                    const std::pair<double, double> range,
                                    const double ceiling) const {
  const auto [lowest, highest] = range;
  if (lowest >= 0 && highest <= ceiling)
    return;
  double amount = 0, volume = 0;
  for (unsigned int q = 0; q < n; ++q) {
    const double density = volume_density<dim>(shape.cell, gauss.point(q), shape.is_axisymmetric);
    amount += density * std::inner_product(values, values + n, &weighted_shapes(q, 0), 0.0);
    volume += density * gauss.weight(q);
  }
  const double mean = amount / volume;
  const auto share_within = [&](const double room, const double swing) {
    return swing > room ? std::max(room, 0.0) / std::max(swing, 1e-300) : 1;
  };
  const double factor =
      std::min(share_within(mean, mean - lowest), share_within(ceiling - mean, highest - mean));
  for (unsigned int k = 0; k < n; ++k)
    values[k] = mean + factor * (values[k] - mean);
}

template <int dim>
void CellTransfer<dim>::refine(const Kind kind, const Parent &shape, const unsigned int child,
                               const double *parent, double *result) const {
  const auto interpolate = [&](const unsigned int to_child, const double *values) {
    std::fill_n(result, n, 0.0);
    add_product((State<dim>::is_at_points(kind) ? on_points : on_nodes).interpolation[to_child],
                values, result);
  };
  const auto [lowest, highest] = std::minmax_element(parent, parent + n);
  if (kind == Kind::conserved && has_front(*lowest, *highest)) {
    std::pair<double, double> range = {0, 0};
    for (unsigned int other = 0; other < n_children; ++other) {
      interpolate(other, parent);
      const auto [least, most] = std::minmax_element(result, result + n);
      range = {std::min(range.first, *least), std::max(range.second, *most)};
    }
    std::vector<double> flattened(parent, parent + n);
    keep_bounds(shape, flattened.data(), range, overshoot * *highest);
    interpolate(child, flattened.data());
    return;
  }
  interpolate(child, parent);
  for (unsigned int k = 0; kind == Kind::history && k < n; ++k)
    result[k] = std::clamp(result[k], *lowest, *highest);
}

template <int dim>
void CellTransfer<dim>::coarsen(const Kind kind, const Parent &shape,
                                const std::array<const double *, n_children> &children,
                                double *result) const {
  if (kind == Kind::nodal) { // each node of the parent is a node of a child
    for (unsigned int k = 0; k < n; ++k) {
      unsigned int child = 0, node = 0;
      for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= degree + 1) {
        const unsigned int index = k / stride % (degree + 1);
        child += (index == degree ? 1U : 0U) << d;
        node += (index > 0 ? degree : 0) * stride;
      }
      result[k] = children[child][node];
    }
    return;
  }

  std::fill_n(result, n, 0.0);
  double lowest = infinity, highest = -infinity;
  for (unsigned int child = 0; child < n_children; ++child) {
    const double *values = children[child];
    add_product((State<dim>::is_at_points(kind) ? on_points : on_nodes).projection[child], values,
                result);
    lowest = std::min(lowest, *std::min_element(values, values + n));
    highest = std::max(highest, *std::max_element(values, values + n));
  }
  if (kind == Kind::conserved) {
    const auto [least, most] = std::minmax_element(result, result + n);
    keep_bounds(shape, result, {*least, *most},
                has_front(lowest, highest) ? overshoot * highest : infinity);
  }
  for (unsigned int k = 0; kind == Kind::history && k < n; ++k)
    result[k] = std::clamp(result[k], lowest, highest);
}

template class CellTransfer<2>;
template class CellTransfer<3>;
} // namespace Embrittle
