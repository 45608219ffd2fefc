// The part of Elasticity that finds equilibrium, by Newton's method.

#pragma once

#include <embrittle/problems/elasticity.h>

#include "discretization/reduction.h"
#include "crack_damping.h"
#include "plasticity/flow_steps.h"
#include "loads/holding_forces.h"
#include "solid_regions.h"

#include <boost/scope_exit.hpp>

namespace Embrittle {

/// Where crack faces close or open, or the material yields, a full step can raise the energy.
template <int dim>
double Elasticity<dim>::length_factor(const double length, const double slope,
                                      const double start_energy, const double work) {
  if (is_linear() || length < 1e-6)
    return 1;
  // Without a potential, or where rounding hides its fall, the forces at the end decide.
  if (solids && (!solids->has_potential || length * slope < 1e-11 * start_energy)) {
    update_residual();
    const double end_slope = this->discretization.nodes().dot(residual, correction, dim);
    return end_slope >= -0.5 * slope - 1e-20 * solids->strain_energy
               ? 1
               : std::clamp(slope / (slope - end_slope), 0.1, 0.7);
  }
  const double gain = start_energy - elastic_energy - plastic_work + length * work;
  if (flow && work > 0.5 * slope && gain > 0.9 * length * slope) // it flows, and nothing resists
    return 4;
  return gain >= 0.1 * length * slope - 1e-12 * (start_energy + 1e-2 * eigenstrain_energy)
             ? 1
             : std::clamp(0.5 * length * slope / (length * slope - gain), 0.1, 0.7);
}

template <int dim>
double Elasticity<dim>::search_line(const PointVector &degradation, const double slope) {
  const double start_energy = elastic_energy + plastic_work;
  double length = 1, longest = 1e6, work = 0;
  for (double taken = 0; length != taken;) {
    for (std::size_t i = 0; i < displacement.size(); ++i)
      displacement[i] += (length - taken) * correction[i];
    update_strain();
    if (std::exchange(taken, length) == 0) {
      // Before the faces have passed through each other, and the body has yielded for want of them.
      has_new_contact = watches_contact && find_contact(degradation);
      work = is_linear() ? 0 : this->discretization.nodes().dot(forces.at_nodes, correction, dim);
    }
    update_stress(degradation, false);
    const double factor = length_factor(length, slope, start_energy, work);
    if (flow && factor >= 1 && has_external_force())
      flow->check_for_collapse(forces.at_nodes, displacement, elastic_energy, plastic_work);
    length = std::min(factor * length, longest);
    longest = factor < 1 ? length : longest;
  }
  return length;
}

template <int dim>
void Elasticity<dim>::take_lift(const PointVector &degradation) {
  update_stress(degradation, true);
  update_residual();
  this->system.apply_whole(flow->lift, correction);
  std::transform(residual.begin(), residual.end(), correction.begin(), residual.begin(),
                 std::minus<>());
  this->solver.solve(residual, correction, {1e-3});
  for (std::size_t i = 0; i < displacement.size(); ++i)
    displacement[i] += flow->lift[i] + correction[i];
  update_strain();
}

template <int dim>
double Elasticity<dim>::take_suggested_step() {
  if (!std::exchange(has_suggestion, false))
    return 0;
  this->system.apply_whole(suggested_step, correction);
  const std::size_t n = this->system.owned_size();
  std::vector<double> sums = {local_dot(suggested_step, residual, n),
                              local_dot(suggested_step, correction, n)};
  dealii::Utilities::MPI::sum(sums, this->discretization.communicator, sums);
  const double share = sums[1] > 0 ? std::clamp(sums[0] / sums[1], 0.0, 1.0) : 0;
  for (std::size_t i = 0; i < residual.size(); ++i) {
    suggested_step[i] *= share;
    residual[i] -= share * correction[i];
  }
  return share * sums[0];
}

template <int dim>
double Elasticity<dim>::improve(const PointVector &degradation, const double reduction) {
  for (;;) {
    try {
      return newton_step(degradation, reduction);
    } catch (const Collapse &) {
      if (!holding->give_way())
        throw;
    }
    displacement = accepted_displacement;
    supports.impose_unscaled(load_time, displacement);
    update_strain();
  }
}

template <int dim>
double Elasticity<dim>::newton_step(const PointVector &degradation, const double reduction) {
  forces.follow_damage(degradation);
  if (flow && std::exchange(flow->has_lift, false))
    take_lift(degradation);
  update_stress(degradation, true);
  const auto strain = [&](const std::size_t p) { return mechanical_strain_at(p); };
  const bool is_damped = cracks_can_close();
  if (is_damped)
    damping->add(degradation, mu, strain, stiffness);
  update_residual();
  const double start_energy = elastic_energy;
  const double enough = std::exchange(accuracy, inner_accuracy);
  const double rounding = rounding_energy();
  const double foreseen = take_suggested_step();
  const double rest = this->solver.solve(
      residual, correction,
      {reduction, enough * enough * (2 * std::max(start_energy, 0.0) + rounding)});
  for (std::size_t i = 0; foreseen > 0 && i < correction.size(); ++i)
    correction[i] += suggested_step[i];
  const double slope = foreseen + rest;
  const double length = search_line(degradation, slope);
  if (has_new_contact)
    return 1;
  const double size = is_damped ? damping->judge(strain, length, slope, rest) : rest;
  const double energy = 2 * std::max(elastic_energy, 0.0) + rounding;
  return size > 0 ? std::sqrt(size / (energy + size)) : 0;
}

template <int dim>
void Elasticity<dim>::solve(const PointVector &degradation, const double tolerance) {
  // The errors of the rough solves within the staggered iteration would be taken for contact.
  watches_contact = true;
  BOOST_SCOPE_EXIT_ALL(&) {
    watches_contact = false;
  };
  // Where cracks close, a tangent holds only for a short way.
  const auto first_reduction = [&] { return cracks_can_close() ? 0.2 : 0.02; };
  double reduction = is_linear() ? tolerance : first_reduction(), last_size = 0;
  for (unsigned int iteration = 0;; ++iteration) {
    accuracy = tolerance;
    const double size = improve(degradation, reduction);
    // A subclass may have made the problem nonlinear.
    const bool takes_one_step = is_linear() && typeid(*this) == typeid(Elasticity);
    // A step that took nearly all the energy, as in a free expansion, leaves too large a share.
    if (size <= 10 * tolerance || (takes_one_step && !(has_eigenstrain && size > 0.99)))
      break;
    if (iteration == (cracks_can_close() ? 1000 : 200) || std::isnan(size))
      throw NoConvergence("Newton's method for the displacement did not converge");
    // A model that behaves as a linear one is worth longer solves.
    if (solids && size < 2 * reduction * last_size)
      reduction = std::max(reduction * reduction, tolerance);
    else if (!is_linear())
      reduction = first_reduction();
    last_size = size;
    if (cracks_can_close())
      suggest_step(correction);
  }
  update_residual();
}

} // namespace Embrittle
