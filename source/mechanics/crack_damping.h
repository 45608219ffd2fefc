#pragma once

#include <embrittle/base/mandel.h>
#include <embrittle/discretization/field_operator.h>

#include <cfloat>

namespace Embrittle {

/// Damps Newton's method in broken material that can close.
///
/// Such material is ten million times softer when open than when closed. Undamped, a step moves the
/// nodes within a crack so far that some point closes, and the line search then leaves next to
/// nothing of it. So the tangent, but not the stress, gets a bed of springs there, about as stiff
/// as the body as a whole.
template <int dim>
class CrackDamping {
public:
  explicit CrackDamping(const Discretization<dim> &discretization)
      : discretization(discretization) {}

  /// Adds the springs to `stiffness`. `strain_at` gives the strain at a point.
  template <typename StrainAt>
  void add(const PointVector &degradation, const PointVector &mu, const StrainAt &strain_at,
           Stiffness &stiffness) {
    springs.clear();
    idle_energy = 0;
    const double per_size = strength / discretization.specimen.longest_extent();
    for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
      const double least = std::min(per_size * discretization.cell_sizes[c], stiffest);
      for (unsigned int q = 0; q < discretization.per_cell; ++q) {
        const std::size_t p = discretization.point_index(c, q);
        if (degradation[p] >= least)
          continue;
        const double modulus = 2 * mu[p] * (least - degradation[p]);
        for (int s = 0; s < n_strain_components<dim>; ++s)
          stiffness.entries[s * (s + 3) / 2][p] += modulus;
        springs.push_back({p, modulus * discretization.weights[p], strain_at(p)});
        idle_energy += std::min(degradation[p], residual_stiffness) * mu[p] *
                       discretization.weights[p] * springs.back().start.norm_square();
      }
    }
  }

  /// After a step, of which the share `length` could be taken. Whole, it had this `energy`, with
  /// `unforeseen` of it from the linear solve. Returns what of the latter counts as an error.
  /// Collective.
  template <typename StrainAt>
  double judge(const StrainAt &strain_at, const double length, const double energy,
               const double unforeseen) {
    std::vector<double> sums = {0, idle_energy};
    for (const Spring &spring : springs)
      sums[0] += spring.stiffness * (strain_at(spring.point) - spring.start).norm_square();
    dealii::Utilities::MPI::sum(sums, discretization.communicator, sums);
    // As in Levenberg and Marquardt's method.
    strength = std::clamp(length < 1 ? 2 * strength / length : strength / 2, 1.0, strongest);

    // The nodes within a crack drift on for thousands of steps, but bear no load. All that they can
    // give up is what the residual stiffness stores.
    const bool is_slow = unforeseen > slow * std::exchange(last_energy, unforeseen);
    if (is_slow && unforeseen < idle_share * sums[1])
      return 0;
    return unforeseen * (1 - sums[0] / (length * length * energy + DBL_MIN));
  }

private:
  static constexpr double stiffest = 1e-2, strongest = 10; ///< beyond these, cracks open too slowly
  static constexpr double residual_stiffness = 1e-7;       ///< the usual one
  /// A step is slow if it has this share of the last one's energy, and idle below that share of
  /// what the residual stiffness stores.
  static constexpr double slow = 0.3, idle_share = 0.1;

  struct Spring {
    std::size_t point;
    double stiffness;
    MandelVector<dim> start;
  };

  const Discretization<dim> &discretization;
  std::vector<Spring> springs;
  double strength = 1;    ///< of the springs, over that of a bar as long as the body
  double idle_energy = 0; ///< in the residual stiffness
  double last_energy = infinity;
};

} // namespace Embrittle
