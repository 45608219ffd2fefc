#pragma once

#include <embrittle/base/errors.h>
#include <embrittle/problems/elasticity.h>

namespace Embrittle {

/// Starts and judges the steps of a body that yields, whose displacement is not proportional to its
/// loads. All functions are collective.
template <int dim>
class FlowSteps {
public:
  explicit FlowSteps(const ProblemContext<dim> &context);

  /// Moves the `displacement` along the extrapolation of the last step, if the supports go on that
  /// way. Else it leaves their motion in `lifting`, for an elastic first iteration.
  void begin(const Supports<dim> &supports, double time, double new_step,
             const NodalVector &accepted, NodalVector &displacement);

  /// Before `accepted` is overwritten.
  void accept(const NodalVector &accepted, const Elasticity<dim> &elasticity);

  /// The length that the step should have had. `stress_error` is that of the models' integration,
  /// as a share of the stress.
  double wanted_step(const NodalVector &accepted, const NodalVector &displacement,
                     double stress_error, double elastic_energy, double plastic_work) const;

  /// Throws LimitLoad if the forces have kept the body flowing while it gives way. The body
  /// `gives_way` if its resistance does not rise along the last correction, which they drive.
  void check_for_collapse(const Elasticity<dim> &elasticity, bool gives_way);

  /// Whether the forces, and not the supports, have done most of the plastic work.
  bool is_driven_by_forces(const Elasticity<dim> &elasticity) const;

  /// The plastic work of the step, for each volume. Not collective.
  PointVector work_of_step(const Elasticity<dim> &elasticity) const;

  NodalVector lifting; ///< complete
  bool has_lifting = false;

private:
  const Discretization<dim> &discretization;
  const double precision;
  NodalVector increment;
  PointVector first_work_density; ///< at the start of the step
  PointVector work_when_giving_way;
  unsigned int n_times_given_way = 0; ///< in the step
  double step = 0, accepted_work = 0, work_rate = 0;

  /// Since the body last gave way.
  bool has_flowed_on(const Elasticity<dim> &elasticity) const;
};

} // namespace Embrittle
