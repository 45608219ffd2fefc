#include "transport_operator.h"

namespace Embrittle {

template <int dim>
TransportOperator<dim>::TransportOperator(const Discretization<dim> &discretization,
                                          const Lattice<dim> &lattice)
    : discretization(discretization), lattice(lattice),
      isotropic(make_scalar_operator(discretization, lattice.conductivity, nullptr)),
      anisotropic(
          make_anisotropic_operator(discretization, lattice.conductivity, lattice.anisotropy)) {}

template <int dim>
void TransportOperator<dim>::find_fronts(const NodalVector &activity) {
  front_cells.clear();
  if (discretization.degree == 1)
    return;
  const unsigned int n = discretization.per_cell;
  const double highest = discretization.nodes().largest_magnitude(activity, 1);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const unsigned int *nodes = discretization.nodes().of_cell(c);
    const auto [least, most] = std::minmax_element(
        nodes, nodes + n, [&](const auto i, const auto j) { return activity[i] < activity[j]; });
    if (activity[*least] <= 0.1 * activity[*most] + 1e-6 * highest)
      front_cells.push_back({c, {}});
  }
}

template <int dim>
void TransportOperator<dim>::relieve_fronts() {
  const unsigned int n = discretization.per_cell;
  for (FrontCell &front : front_cells) {
    const unsigned int *nodes = discretization.nodes().of_cell(front.cell);
    for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= 3) {
      const dealii::Tensor<1, dim> edge = discretization.node_positions[nodes[n / 2 + stride]] -
                                          discretization.node_positions[nodes[n / 2 - stride]];
      double total = 0, volume = 0, lowest = infinity;
      for (unsigned int q = 0; q < n; ++q) {
        const std::size_t p = discretization.point_index(front.cell, q);
        const double conductance = lattice.conductivity[p] /
                                   (lattice.anisotropy.is_isotropic()
                                        ? edge.norm_square()
                                        : edge * dealii::invert(lattice.anisotropy.at(p)) * edge);
        total += conductance * discretization.weights[p];
        volume += discretization.weights[p];
        lowest = std::min(lowest, conductance);
      }
      // With more, the operator might not be definite.
      front.relief[d] = std::min(total, 1.1 * lowest * volume) / 3;
    }
  }
}

template <int dim>
void TransportOperator<dim>::add_product(const NodalVector &field, NodalVector &result) const {
  bulk().add_product(field, result);

  constexpr int n_lines = dim == 2 ? 3 : 9;
  // The mass matrix across the lines, on the unit cell.
  const auto mix = [](double *a, const int stride) {
    const double first = a[0], middle = a[stride], last = a[2 * stride];
    a[0] = (4 * first + 2 * middle - last) / 30;
    a[stride] = (2 * first + 16 * middle + 2 * last) / 30;
    a[2 * stride] = (4 * last + 2 * middle - first) / 30;
  };
  for (const FrontCell &front : front_cells) {
    const unsigned int *nodes = discretization.nodes().of_cell(front.cell);
    for (int d = 0, stride = 1; d < dim; ++d, stride *= 3) {
      const auto line = [&](const int l) { return nodes + l % stride + l / stride * stride * 3; };
      double curvatures[n_lines];
      for (int l = 0; l < n_lines; ++l)
        curvatures[l] = front.relief[d] * (field[line(l)[0]] - 2 * field[line(l)[stride]] +
                                           field[line(l)[2 * stride]]);
      for (int l = 0; l < n_lines; l += 3)
        mix(curvatures + l, 1);
      if constexpr (dim == 3)
        for (int l = 0; l < 3; ++l)
          mix(curvatures + l, 3);
      for (int l = 0; l < n_lines; ++l) {
        result[line(l)[0]] -= curvatures[l];
        result[line(l)[stride]] += 2 * curvatures[l];
        result[line(l)[2 * stride]] -= curvatures[l];
      }
    }
  }
}

template class TransportOperator<2>;
template class TransportOperator<3>;

} // namespace Embrittle
