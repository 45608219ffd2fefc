#include "field_errors.h"

#include <embrittle/discretization/places.h>

#include "backward_formula.h"
#include "discretization/local_formulas.h"
#include "finest_cell.h"

namespace Embrittle {

template <int dim>
FieldErrors<dim>::FieldErrors(const ProblemContext<dim> &context, const std::string &name,
                              const DiffusingField<dim> &problem, const Equation &equation,
                              const PointVector &capacity, const PointVector &conductivity)
    : parameters(context.parameters), discretization(context.discretization),
      specimen(discretization.specimen), problem(problem), equation(equation), capacity(capacity),
      conductivity(conductivity) {
  context.state.add(name + " has started", has_started);
  context.state.add("lowest " + name, lowest);
  context.state.add("highest " + name, highest);
  const double end_time = context.parameters.number_if_set("Time/End time").value_or(0);
  const auto largest = [&](const auto &values) {
    return largest_magnitude_until(context.discretization, values, end_time);
  };
  largest_supply = std::max(largest(equation.prescribed), largest(equation.ambient));
  largest_source = largest(equation.source);
  largest_inflow = use_fields(equation.inflow) ? 0 : largest(equation.inflow);
}

template <int dim>
double FieldErrors<dim>::thinnest_side() const {
  double thinnest = infinity;
  for (unsigned int d = 0; d < dim; ++d)
    thinnest = std::min(thinnest, specimen.bounds.side_length(d));
  return thinnest;
}

/// The pull goes by the Biot number of the depth that a front reaches before the next result is
/// due.
template <int dim>
void FieldErrors<dim>::begin_step(const double time, const double new_step,
                                  const std::vector<std::vector<bool>> &transfer_faces) {
  step = new_step;
  if (equation.transfer.empty())
    return;
  LocalFormulas<dim> local(discretization, Layout::nodes);
  local.prepare(equation.transfer);
  local.prepare(equation.ambient);
  constexpr double steps_to_result = 100; // the first step is that share of the wait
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
        const double depth =
            std::sqrt(steps_to_result * problem.shortest_interest * conductivity[p] / capacity[p]);
        const double biot = local(equation.transfer[e].value, node, time) *
                            std::min(depth, thinnest_side()) / conductivity[p];
        most = std::max(
            most, biot / (1 + biot) *
                      std::abs(local(equation.ambient[e].value, node, time) - problem.field[node]));
      }
  });
  pull = dealii::Utilities::MPI::max(most, discretization.communicator);
}

template <int dim>
void FieldErrors<dim>::accept_step() {
  const auto [least, most] = problem.range();
  lowest = step > 0 ? std::min(lowest, least) : least;
  highest = step > 0 ? std::max(highest, most) : most;
  has_started = 1;
}

template <int dim>
double FieldErrors<dim>::scale() const {
  // What matters most is the difference within the body, as for a thermal stress. The range so far
  // counts less, and what is to come only keeps the foot of a pulse from being followed.
  constexpr double of_history = 0.2, of_future = 1e-4;
  const auto [least, most] = problem.range();
  const double range = has_started != 0 ? std::max(highest, most) - std::min(lowest, least) : 0;
  const double largest_capacity = largest_value(capacity, discretization.communicator);
  const double to_come =
      largest_capacity > 0
          ? (largest_source + largest_inflow / specimen.longest_extent()) * step / largest_capacity
          : 0;
  return std::max(most - least, pull / 2) + of_history * range +
         of_future * (std::max({-least, most, largest_supply}) + to_come);
}

template <int dim>
std::pair<double, double> FieldErrors<dim>::front_cells() const {
  // What a laptop affords: cells along the body and through its wall, and faces on its surface.
  constexpr double along = dim == 2 ? 256 : 32, through = dim == 2 ? 32 : 8, most_faces = 4000;
  const double fineness = cells_per_length_scale(parameters) / usual_cells_per_length_scale;
  const double least =
      std::pow(specimen.bounds.volume() / thinnest_side() / most_faces, 1. / (dim - 1));
  const double usual = std::min({specimen.longest_extent() / along, thinnest_side() / through,
                                 shortest_length_scale(parameters)});
  return {std::max(usual, least) / fineness, least / fineness};
}

template <int dim>
double FieldErrors<dim>::shortest_step() const {
  PointVector diffusivity(capacity.size());
  std::transform(conductivity.begin(), conductivity.end(), capacity.begin(), diffusivity.begin(),
                 std::divides<>());
  return std::min(problem.shortest_interest,
                  least_fourier_number * std::pow(front_cells().first, 2) /
                      largest_value(diffusivity, discretization.communicator));
}

template <int dim>
double FieldErrors<dim>::wanted_step(const double departure, const double order) const {
  const double allowed = extrapolation_allowance * parameters.number("Time/Precision") * scale();
  return departure > 0 ? std::max(step * std::pow(allowed / departure, 1 / order), shortest_step())
                       : infinity;
}

/// Zienkiewicz and Zhu's estimate: the gap between the gradient and a smoothed copy.
template <int dim>
void FieldErrors<dim>::limit_sizes(std::vector<double> &sizes) const {
  constexpr double tolerance = 0.005; // of the scale, across a cell
  typename Discretization<dim>::Gradient gradient;
  discretization.evaluate(problem.field, 1, 0, nullptr, &gradient);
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

  const double fineness = mesh_fineness(parameters);
  const double allowed = tolerance * scale() / (fineness * fineness);
  const auto [usual, least] = front_cells();
  const bool has_coefficients = largest_value(capacity, discretization.communicator) > 0;
  const double age = step > 0 && has_coefficients ? std::max(step, shortest_step()) : 0;
  for (std::size_t c = 0; c < sizes.size(); ++c) {
    const double size = discretization.cell_sizes[c], error = size * std::sqrt(squares[c]);
    if (error == 0)
      continue;
    const std::size_t p = discretization.point_index(c, 0);
    const double for_front =
        age > 0 ? cell_per_front_width * std::sqrt(conductivity[p] / capacity[p] * age) : usual;
    const double wanted = size * std::pow(allowed / error, 1. / (discretization.degree + 1));
    sizes[c] =
        std::min(sizes[c], std::max(wanted, std::min(size, std::clamp(for_front, least, usual))));
  }
}

template class FieldErrors<2>;
template class FieldErrors<3>;
} // namespace Embrittle
