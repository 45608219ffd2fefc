#pragma once

/// The stages of a crack, as values of the phase field.
namespace Embrittle::Damage {

/// Beyond this, damage is part of a crack, and no longer diffuse.
constexpr double core = 0.5;
constexpr double degradation_at_core = (1 - core) * (1 - core);
/// A crack's tip is passing, which the mesh must keep ahead of.
constexpr double forming = 0.75;
/// The material has lost 99% of its stiffness. This contour is a crack's outline.
constexpr double broken = 0.9;
/// Reached only in the middle of a formed crack, so it tells that there is one.
constexpr double formed = 0.95;

/// The share of a dead load that material takes. It would blow broken material away.
inline double borne_share(const double degradation) {
  return degradation < 0.01 ? 100 * degradation : 1;
}

} // namespace Embrittle::Damage
