#pragma once

// The part of StaggeredScheme that hands each problem what the others have found.

#include "staggered_scheme.h"

#include "problems/effects.h"

namespace Embrittle {

template <int dim>
void StaggeredScheme<dim>::hand_to_elasticity() {
  if (auto eigenstrain = Effects<dim>::eigenstrain(problems))
    problems.elasticity().set_eigenstrain(std::move(*eigenstrain));
}

template <int dim>
void StaggeredScheme<dim>::hand_to_diffusion() {
  problems.diffusion().follow_cracks(problems.phase_field().field);
  if (const auto rates = Effects<dim>::hydrogen_source(problems)) {
    double largest = 0;
    for (const auto &coupled : problems.coupled)
      largest += coupled.problem->largest_hydrogen_source();
    problems.diffusion().set_extra_source(*rates, largest);
  }
}

template <int dim>
void StaggeredScheme<dim>::hand_toughness_to_phase_field() {
  if (!problems.phase_field().is_active())
    return;
  const PointVector &by_hydrogen = problems.diffusion().toughness_factor;
  auto factor = Effects<dim>::toughness_factor(problems);
  if (factor)
    std::transform(factor->begin(), factor->end(), by_hydrogen.begin(), factor->begin(),
                   std::multiplies<>());
  problems.phase_field().embrittle(factor ? *factor : by_hydrogen);
}

template <int dim>
void StaggeredScheme<dim>::drive_phase_field() {
  if (has_feedback)
    problems.phase_field().follow_fields();
  if (const auto extra = Effects<dim>::driving_energy(problems))
    problems.phase_field().set_extra_drive(*extra);
  problems.phase_field().drive(problems.elasticity().driving_energy);
}

template <int dim>
double StaggeredScheme<dim>::solve_coupled(const std::string &name, CoupledProblem<dim> &problem,
                                           const typename CoupledProblem<dim>::Accuracy accuracy) {
  const dealii::TimerOutput::Scope section(timer, problem.n_components() > 0 ? name : "conditions");
  const double change = problem.solve(accuracy);
  if (problem.stage() != Stage::iterated)
    return 0;
  // Ranks that disagreed on going on would wait for each other for ever.
  const double largest = dealii::Utilities::MPI::max(std::isfinite(change) ? change : infinity,
                                                     problems.specimen.communicator);
  if (std::isinf(largest))
    throw NoConvergence("the change of '" + name + "' is not finite");
  return largest;
}

} // namespace Embrittle
