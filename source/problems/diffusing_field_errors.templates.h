#pragma once

// The part of DiffusingField that estimates its errors, and chooses steps and cells by them.

#include <embrittle/problems/diffusing_field.h>
#include <embrittle/problems/material.h>

#include "discretization/local_formulas.h"
#include "finest_cell.h"

namespace Embrittle {

template <int dim>
std::pair<double, double> DiffusingField<dim>::range() const {
  return range_of(field, this->discretization.communicator);
}

template <int dim>
double DiffusingField<dim>::thinnest_side() const {
  double thinnest = infinity;
  for (unsigned int d = 0; d < dim; ++d)
    thinnest = std::min(thinnest, this->specimen.bounds.side_length(d));
  return thinnest;
}

/// By the Biot number of the depth that a front reaches before the next result is due.
template <int dim>
void DiffusingField<dim>::find_pull() {
  if (equation.transfer.empty())
    return;
  const Discretization<dim> &discretization = this->discretization;
  LocalFormulas<dim> local(discretization, Layout::nodes);
  local.prepare(equation.transfer);
  local.prepare(equation.ambient);
  double most = 0;
  share_errors(discretization.communicator, [&] {
    for (std::size_t e = 0; e < transfer_faces.size(); ++e)
      for (std::size_t f = 0; f < transfer_faces[e].size(); ++f) {
        if (!transfer_faces[e][f])
          continue;
        const auto [cell, number] = discretization.boundary_faces[f];
        const unsigned int corner = discretization.node_of_vertex(number % 2 << number / 2);
        const std::size_t node = discretization.node_index(cell, corner);
        const std::size_t p = discretization.point_index(cell, corner);
        const double conductivity = coefficients.conductivity[p];
        const double depth =
            std::sqrt(100 * this->shortest_interest * conductivity / coefficients.capacity[p]);
        const double biot = local(equation.transfer[e].value, node, time) *
                            std::min(depth, thinnest_side()) / conductivity;
        most = std::max(most,
                        biot / (1 + biot) *
                            std::abs(local(equation.ambient[e].value, node, time) - field[node]));
      }
  });
  pull = dealii::Utilities::MPI::max(most, discretization.communicator);
}

/// What matters most is the difference within the body, as for a thermal stress. The last terms
/// keep the foot of a pulse from being followed for its own sake.
template <int dim>
double DiffusingField<dim>::scale() const {
  const auto [least, most] = range();
  const double swing = has_started != 0 ? std::max(highest, most) - std::min(lowest, least) : 0;
  const double to_come =
      largest_source + largest_inflow > 0 && !is_new_mesh
          ? (largest_source + largest_inflow / this->specimen.longest_extent()) * step /
                largest_value(coefficients.capacity, this->discretization.communicator)
          : 0;
  return std::max(most - least, pull / 2) + 0.2 * swing +
         1e-4 * (std::max({-least, most, largest_supply}) + to_come);
}

template <int dim>
std::pair<double, double> DiffusingField<dim>::front_cells() const {
  const auto &bounds = this->specimen.bounds;
  const double thinnest = thinnest_side();
  const double fineness = cells_per_length_scale(this->parameters) / 4;
  const double least = std::pow(bounds.volume() / thinnest / 4000, 1. / (dim - 1));
  const double usual =
      std::min({this->specimen.longest_extent() / (dim == 2 ? 256 : 32),
                thinnest / (dim == 2 ? 32 : 8), shortest_length_scale(this->parameters)});
  return {std::max(usual, least) / fineness, least / fineness};
}

/// A front starts with no width, so cells and steps must meet halfway.
template <int dim>
double DiffusingField<dim>::shortest_step() const {
  PointVector diffusivity(coefficients.capacity.size());
  std::transform(coefficients.conductivity.begin(), coefficients.conductivity.end(),
                 coefficients.capacity.begin(), diffusivity.begin(), std::divides<>());
  return std::min(this->shortest_interest,
                  0.15 * std::pow(front_cells().first, 2) /
                      largest_value(diffusivity, this->discretization.communicator));
}

template <int dim>
double DiffusingField<dim>::wanted_step() const {
  if (step == 0)
    return infinity;
  const double ratio = last_step > 0 ? step / last_step : 0;
  NodalVector expected(field.size());
  for (std::size_t i = 0; i < field.size(); ++i)
    expected[i] = accepted[i] + ratio * (accepted[i] - older[i]);
  const double departure = this->discretization.nodes().largest_difference(field, expected);
  const double allowed = 4 * this->parameters.number("Time/Precision") * scale();
  if (departure == 0)
    return infinity;
  return std::max(step * std::pow(allowed / departure, last_step > 0 ? 0.5 : 1), shortest_step());
}

/// Zienkiewicz and Zhu's estimate: the gap between the gradient and a smoothed copy.
template <int dim>
void DiffusingField<dim>::limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) const {
  const Discretization<dim> &discretization = this->discretization;
  typename Discretization<dim>::Gradient gradient;
  discretization.evaluate(field, 1, 0, nullptr, &gradient);
  std::vector<double> squares(sizes.size());
  PointVector smooth;
  for (const PointVector &slope : gradient) {
    discretization.evaluate(discretization.recover_at_nodes(slope), 1, 0, &smooth, nullptr);
    for (std::size_t c = 0; c < sizes.size(); ++c)
      for (unsigned int q = 0; q < discretization.per_cell; ++q) {
        const std::size_t p = discretization.point_index(c, q);
        squares[c] += std::pow(smooth[p] - slope[p], 2) / discretization.per_cell;
      }
  }

  const double fineness = mesh_fineness(this->parameters);
  const double allowed = 0.005 * scale() / (fineness * fineness);
  const auto [usual, least] = front_cells();
  const double age = step > 0 && !is_new_mesh ? std::max(step, shortest_step()) : 0;
  for (std::size_t c = 0; c < sizes.size(); ++c) {
    const double size = discretization.cell_sizes[c], error = size * std::sqrt(squares[c]);
    if (error == 0)
      continue;
    const std::size_t p = discretization.point_index(c, 0);
    const double for_front =
        age > 0 ? 2.6 * std::sqrt(coefficients.conductivity[p] / coefficients.capacity[p] * age)
                : usual;
    const double wanted = size * std::pow(allowed / error, 1. / (discretization.degree + 1));
    sizes[c] =
        std::min(sizes[c], std::max(wanted, std::min(size, std::clamp(for_front, least, usual))));
  }
}

} // namespace Embrittle
