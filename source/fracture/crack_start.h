#pragma once

#include <embrittle/problems/problems.h>

#include "materials/damage_levels.h"

namespace Embrittle {

/// Whether some material is broken that was far from it at the start. Collective.
template <int dim>
bool crack_has_started(const Problems<dim> &problems) {
  constexpr double beside_flaw = 0.6; // half a length scale from a flaw, which must be passed
  const PhaseField<dim> &phase_field = problems.phase_field();
  bool found = false;
  for (std::size_t i = 0; i < phase_field.initial_field.size() && !found; ++i)
    found = phase_field.field[i] > Damage::formed && phase_field.initial_field[i] < beside_flaw;
  return dealii::Utilities::MPI::logical_or(found, problems.specimen.communicator);
}

} // namespace Embrittle
