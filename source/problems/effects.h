#pragma once

// The effects of all coupled problems together. Each is empty if no problem has it. Collective.

#include <embrittle/problems/problems.h>

namespace Embrittle {

template <int dim>
struct Effects {
  /// @name Hand one of the three problems what the others have found
  /// @{
  static void hand_eigenstrain(Problems<dim> &problems);
  static void hand_hydrogen_source(Problems<dim> &problems);
  /// Throws InputError if a factor is not positive.
  static void hand_toughness(Problems<dim> &problems);
  static void hand_driving_energy(Problems<dim> &problems);
  /// @}

  static std::optional<PointVector> hydrogen_source(const Problems<dim> &problems);
  static std::optional<PointTensors<dim>> initial_stress(const Problems<dim> &problems);
  /// The part of that which is held.
  static std::optional<PointTensors<dim>> held_stress(const Problems<dim> &problems);
  /// With the strain that leaves the initial stress.
  static std::optional<PointTensors<dim>> eigenstrain(const Problems<dim> &problems);
};

} // namespace Embrittle
