#pragma once

#include "contact.h"
#include "crack_damping.h"
#include "loads/follower_stiffness.h"
#include "plasticity/flow_steps.h"

namespace Embrittle {

/// Finds the equilibrium of an Elasticity, by an inexact Newton method with a line search. It owns
/// the parts that the residual is made from. All functions are collective.
template <int dim>
class Equilibrium {
public:
  Equilibrium(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
              AppliedForces<dim> &forces, LinearSystem<dim> &system, LinearSolver<dim> &solver);

  /// Sets the stress from the strain.
  void update_stress(const PointVector &degradation, bool with_tangent);
  void update_residual();

  /// As Elasticity::improve(). Throws LimitLoad.
  double newton_step(const PointVector &degradation, double reduction);
  /// As Elasticity::solve(). Unless `is_unmodified`, a subclass may have made it nonlinear.
  void solve(const PointVector &degradation, double tolerance, bool is_unmodified);
  /// As Elasticity::leave_unstable_state(), without the solve that follows.
  bool leave_saddle(const PointVector &degradation, double least_gain);

  const std::unique_ptr<StrainMeasure<dim>> strain;
  StressUpdate<dim> stresses;
  Contact<dim> contact;
  std::optional<FlowSteps<dim>> flow; ///< if a model is plastic, or strains are finite
  NodalVector residual;               ///< condensed
  NodalVector suggested_step;         ///< as in Elasticity::suggest_step()
  bool has_suggestion = false;
  double eigenstrain_energy = 0; ///< what the eigenstrain would store if the body could not move
  /// About what a strain of 1 would store, if strains are finite. Theirs is a stretch less 1, and
  /// has the rounding error of that.
  double unit_energy = 0;

private:
  /// The relative error beyond which a step within the staggered iteration does not solve.
  static constexpr double inner_accuracy = 1e-7;

  Elasticity<dim> &elasticity;
  const Discretization<dim> &discretization;
  AppliedForces<dim> &forces;
  LinearSystem<dim> &system;
  LinearSolver<dim> &solver;
  CrackDamping<dim> damping;
  FollowerStiffness<dim> of_pressures;
  NodalVector correction;
  double accuracy = inner_accuracy; ///< of the next step
  bool watches_contact = false, has_new_contact = false;
  /// The last step went along a mode that soon stiffens, as a few points do that buckle. That ends
  /// each solve early, so the next has the tangent of the material alone.
  bool has_buckled = false;
  unsigned int n_short_steps = 0; ///< in a row

  bool is_linear() const { return stresses.is_hookean() && !contact.is_on(); }
  /// Sets the displacement to `start` and a `share` of the `direction`, and the stress from it.
  void move(const NodalVector &start, double share, const NodalVector &direction,
            const PointVector &degradation);
  /// Completes the tangent, after update_stress().
  void linearise();
  /// Gives the `correction` for the `residual`, as LinearSolver::solve().
  double solve_tangent(double reduction, double energy);
  /// Moves the supports, and the body elastically with them.
  void take_lifting(const PointVector &degradation);
  /// Scales `suggested_step` to its best length, takes its forces from the residual, and returns
  /// its energy.
  double take_suggested_step();
  /// A direction along which the energy curves down, or nothing if the tangent is definite.
  std::optional<NodalVector> unstable_mode(const PointVector &degradation);
  /// Moves along the `correction` as far as that lowers the energy, and returns the share taken.
  double search_line(const PointVector &degradation, double slope);
  /// After search_line() took only `length`: goes on along the parabola that keeps the stiff modes
  /// in equilibrium, as a slender part must to turn far without stretching.
  void search_parabola(const PointVector &degradation, double length,
                       const NodalVector &first_residual);
  /// The factor by which a step of this `length` must change, or 1. Its `slope` is that of the
  /// energy, and `work` the mean of the loads' along it.
  double length_factor(double length, double slope, double start_energy, double work);
};

} // namespace Embrittle
