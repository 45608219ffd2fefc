#include "equilibrium.h"

#include "discretization/reduction.h"
#include "finite_strain.h"
#include "small_strain.h"

#include <boost/scope_exit.hpp>

namespace Embrittle {
namespace {
template <int dim>
std::unique_ptr<StrainMeasure<dim>> make_strain_measure(const ProblemContext<dim> &context,
                                                        Elasticity<dim> &elasticity) {
  if (SolidRegions<dim>::have_finite_strains(context.parameters))
    return std::make_unique<FiniteStrain<dim>>(context, elasticity);
  return std::make_unique<SmallStrain<dim>>(elasticity, context.discretization);
}
} // namespace

template <int dim>
Equilibrium<dim>::Equilibrium(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
                              AppliedForces<dim> &forces, LinearSystem<dim> &system,
                              LinearSolver<dim> &solver)
    : strain(make_strain_measure(context, elasticity)), stresses(context, elasticity, *strain),
      contact(context, elasticity, *strain, stresses, system), elasticity(elasticity),
      discretization(context.discretization), forces(forces), system(system), solver(solver),
      damping(discretization), of_pressures(discretization) {
  if (elasticity.has_finite_strains() || (stresses.solids && stresses.solids->is_plastic))
    flow.emplace(context);
  system.field_operator = strain->make_operator(stresses.stiffness, stresses.projected());
}

template <int dim>
void Equilibrium<dim>::update_stress(const PointVector &degradation, const bool with_tangent) {
  stresses.update(degradation, with_tangent);
  contact.add_response(degradation, with_tangent);
  strain->convert_stress(stresses.solids ? &stresses.solids->trial.strain : nullptr,
                         stresses.projected());
  forces.follow_surface();
}

template <int dim>
void Equilibrium<dim>::move(const NodalVector &start, const double share,
                            const NodalVector &direction, const PointVector &degradation) {
  for (std::size_t i = 0; i < start.size(); ++i)
    elasticity.displacement[i] = start[i] + share * direction[i];
  strain->update();
  update_stress(degradation, false);
}

template <int dim>
void Equilibrium<dim>::linearise() {
  strain->linearise(!has_buckled);
  if (has_buckled || !forces.follow_the_surface())
    return;
  forces.linearise(of_pressures);
  system.symmetric_term = [this, of_contact = system.symmetric_term](const NodalVector &field,
                                                                     NodalVector &product) {
    if (of_contact)
      of_contact(field, product);
    of_pressures.add_product(field, product);
  };
}

template <int dim>
double Equilibrium<dim>::solve_tangent(const double reduction, const double energy) {
  if (!elasticity.has_finite_strains())
    return solver.solve(residual, correction, {reduction, energy});
  try {
    solver.solve(residual, correction, {reduction, energy, true});
  } catch (const NoConvergence &) { // a point that buckles can spoil the smoother too
    strain->linearise(false);
    solver.solve(residual, correction, {reduction, energy, true});
  }
  // Near a singular tangent, the solver's own sum drifts from the slope of the energy.
  return std::abs(discretization.nodes().dot(residual, correction, dim));
}

template <int dim>
void Equilibrium<dim>::update_residual() {
  std::fill(residual.begin(), residual.end(), 0.0);
  strain->add_forces(stresses.projected(), residual);
  contact.add_forces(residual);
  discretization.nodes().condense(residual, dim);
  residual = difference(forces.at_nodes, std::move(residual));
}

/// Where crack faces close or open, or the material yields, a full step can raise the energy.
template <int dim>
double Equilibrium<dim>::length_factor(const double length, const double slope,
                                       const double start_energy, const double work) {
  constexpr double armijo = 0.1, curvature = 0.5; // Wolfe's two conditions, as shares of the slope
  constexpr double deepest_cut = 0.1, mildest_cut = 0.7; // the usual safeguards of interpolation
  constexpr double shortest = 1e-6;                      // a step so short can do no harm
  constexpr double unresisted = 0.9, expansion = 4;      // nothing resists flow that gains so much
  // The rounding errors of an energy, of that which an eigenstrain cancels, and of a slope.
  constexpr double rounding = 1e-12, in_eigenstrain = 1e-2, in_slope = 1e-20;
  if (is_linear() || length < shortest)
    return 1;
  if (strain->is_beyond_reach())
    return deepest_cut;
  constexpr double in_stretch = 1e-3;
  const double scale = start_energy + in_stretch * std::sqrt(unit_energy * std::abs(start_energy));
  // Without a potential, or where rounding hides its fall, the forces at the end decide.
  if (const auto &solids = stresses.solids;
      solids && (!solids->has_potential || length * slope < rounding / armijo * scale)) {
    update_residual();
    const double end_slope = discretization.nodes().dot(residual, correction, dim);
    return end_slope >= -curvature * slope - in_slope * solids->strain_energy
               ? 1
               : std::clamp(slope / (slope - end_slope), deepest_cut, mildest_cut);
  }
  const double gain =
      start_energy - elasticity.elastic_energy - elasticity.plastic_work + length * work;
  if (flow && work > slope / 2 && gain > unresisted * length * slope)
    return expansion;
  const double noise = rounding * (scale + in_eigenstrain * eigenstrain_energy);
  return gain >= armijo * length * slope - noise
             ? 1
             : std::clamp(length * slope / 2 / (length * slope - gain), deepest_cut, mildest_cut);
}

template <int dim>
double Equilibrium<dim>::search_line(const PointVector &degradation, const double slope) {
  constexpr double longest_expansion = 1e6; // by then a collapse has shown
  NodalVector &displacement = elasticity.displacement;
  const double start_energy = elasticity.elastic_energy + elasticity.plastic_work;
  const auto work_of_loads = [&] {
    return is_linear() ? 0 : discretization.nodes().dot(forces.at_nodes, correction, dim);
  };
  const double first_work = work_of_loads();
  double length = 1, longest = longest_expansion;
  for (double taken = 0; length != taken;) {
    for (std::size_t i = 0; i < displacement.size(); ++i)
      displacement[i] += (length - taken) * correction[i];
    strain->update();
    // Before the faces have passed through each other, and the body has yielded for want of them.
    if (std::exchange(taken, length) == 0)
      has_new_contact = watches_contact && contact.find(degradation);
    update_stress(degradation, false);
    const double work =
        forces.follow_the_surface() ? (first_work + work_of_loads()) / 2 : first_work;
    const double factor = length_factor(length, slope, start_energy, work);
    if (elasticity.is_plastic() && factor >= 1 && elasticity.has_external_force()) {
      const bool gives_way =
          elasticity.has_finite_strains() ? solver.has_met_no_curvature : factor > 1;
      flow->check_for_collapse(elasticity, gives_way && work > slope / 2);
    }
    length = std::min(factor * length, longest);
    longest = factor < 1 ? length : longest;
  }
  return length;
}

/// The geodesic acceleration of Transtrum and Sethna (2012).
template <int dim>
void Equilibrium<dim>::search_parabola(const PointVector &degradation, const double length,
                                       const NodalVector &first_residual) {
  constexpr double reduction = 1e-3; // what is left of the stretch limits the gain in length
  NodalVector nonlinear, bend;
  system.apply_whole(correction, nonlinear);
  update_residual();
  for (std::size_t i = 0; i < nonlinear.size(); ++i)
    nonlinear[i] = (residual[i] - first_residual[i] + length * nonlinear[i]) / (length * length);
  strain->linearise(false);
  solver.solve(nonlinear, bend, {reduction, 0, true});

  const NodalVector end = elasticity.displacement, loads = forces.at_nodes;
  const auto move_to = [&](const NodalVector &shift) {
    move(end, 1, shift, degradation);
    const NodeSpace &nodes = discretization.nodes();
    return elasticity.elastic_energy + elasticity.plastic_work -
           (nodes.dot(loads, shift, dim) + nodes.dot(forces.at_nodes, shift, dim)) / 2;
  };
  NodalVector best(end.size()), shift(end.size());
  double least = elasticity.elastic_energy + elasticity.plastic_work;
  for (double trial = 2 * length;; trial *= 2) {
    for (std::size_t i = 0; i < end.size(); ++i)
      shift[i] = (trial - length) * correction[i] + trial * trial * bend[i];
    const double potential = move_to(shift);
    if (!(potential < least) || strain->is_beyond_reach())
      break;
    least = potential;
    best = shift;
  }
  move_to(best);
}

template <int dim>
void Equilibrium<dim>::take_lifting(const PointVector &degradation) {
  constexpr double reduction = 1e-3; // what is left beside the supports must not yield
  update_stress(degradation, true);
  linearise();
  update_residual();
  system.apply_whole(flow->lifting, correction);
  residual = difference(residual, correction);
  solve_tangent(reduction, 0);
  for (std::size_t i = 0; i < correction.size(); ++i)
    elasticity.displacement[i] += flow->lifting[i] + correction[i];
  strain->update();
  strain->follow_damage(degradation);
}

template <int dim>
double Equilibrium<dim>::take_suggested_step() {
  if (!std::exchange(has_suggestion, false))
    return 0;
  system.apply_whole(suggested_step, correction);
  const std::size_t n = system.owned_size();
  std::vector<double> sums = {local_dot(suggested_step, residual, n),
                              local_dot(suggested_step, correction, n)};
  dealii::Utilities::MPI::sum(sums, discretization.communicator, sums);
  const double share = sums[1] > 0 ? std::clamp(sums[0] / sums[1], 0.0, 1.0) : 0;
  for (std::size_t i = 0; i < residual.size(); ++i) {
    suggested_step[i] *= share;
    residual[i] -= share * correction[i];
  }
  return share * sums[0];
}

template <int dim>
double Equilibrium<dim>::newton_step(const PointVector &degradation, const double reduction) {
  forces.follow_damage(degradation);
  strain->follow_damage(degradation);
  if (flow && std::exchange(flow->has_lifting, false))
    take_lifting(degradation);
  update_stress(degradation, true);
  if (strain->is_beyond_reach()) {
    if (flow->is_driven_by_forces(elasticity))
      throw LimitLoad();
    throw NoConvergence("the body doubles or halves its length within the step");
  }
  const auto strain_at = [&](const std::size_t p) { return strain->mechanical_at(p); };
  const bool is_damped = elasticity.cracks_can_close();
  if (is_damped)
    damping.add(degradation, elasticity.mu, strain_at, stresses.stiffness);
  linearise();
  update_residual();
  const double enough = std::exchange(accuracy, inner_accuracy);
  const double rounding = elasticity.rounding_energy();
  const auto energy = [&] { return 2 * std::max(elasticity.elastic_energy, 0.0) + rounding; };
  const double foreseen = take_suggested_step();
  const double rest = solve_tangent(reduction, enough * enough * energy());
  for (std::size_t i = 0; foreseen > 0 && i < correction.size(); ++i)
    correction[i] += suggested_step[i];
  const double slope = foreseen + rest;
  const NodalVector first_residual = n_short_steps > 0 ? residual : NodalVector();
  const double length = search_line(degradation, slope);
  constexpr double short_step = 0.5;
  constexpr unsigned int n_crawling = 6; // plastic flow alone cuts fewer steps in a row
  const bool was_buckled = has_buckled;
  has_buckled = !has_buckled && solver.has_met_no_curvature && length < short_step;
  if (!was_buckled)
    n_short_steps = elasticity.has_finite_strains() && length < short_step ? n_short_steps + 1 : 0;
  if (n_short_steps >= n_crawling && !was_buckled)
    search_parabola(degradation, length, first_residual);
  if (has_new_contact)
    return 1;
  const double size = is_damped ? damping.judge(strain_at, length, slope, rest) : rest;
  return size > 0 ? std::sqrt(size / (energy() + size)) : 0;
}

template <int dim>
void Equilibrium<dim>::solve(const PointVector &degradation, const double tolerance,
                             const bool is_unmodified) {
  // Where cracks close, a tangent holds only for a short way, so steps are less exact, and more.
  constexpr double usual_forcing = 0.02, closing_forcing = 0.2;
  constexpr unsigned int usual_limit = 200, closing_limit = 1000;
  constexpr double last_step = 10; // times the tolerance: the error after a step is far below it
  // A step that took nearly all the energy, as in a free expansion, leaves too large a share.
  constexpr double nearly_all = 0.99;

  // The errors of the inexact solves within the staggered iteration would be taken for contact.
  watches_contact = true;
  BOOST_SCOPE_EXIT_ALL(&) {
    watches_contact = false;
  };
  for (unsigned int iteration = 0;; ++iteration) {
    accuracy = tolerance;
    const double forcing = elasticity.cracks_can_close() ? closing_forcing : usual_forcing;
    const double size = elasticity.improve(degradation, is_linear() ? tolerance : forcing);
    const bool is_exact =
        is_linear() && is_unmodified && !(elasticity.has_eigenstrain && size > nearly_all);
    if (size <= last_step * tolerance || is_exact)
      break;
    if (iteration == (elasticity.cracks_can_close() ? closing_limit : usual_limit) ||
        std::isnan(size))
      throw NoConvergence("Newton's method for the displacement did not converge");
    if (elasticity.cracks_can_close())
      elasticity.suggest_step(correction);
  }
  update_residual();
}

template class Equilibrium<2>;
template class Equilibrium<3>;
} // namespace Embrittle
