#pragma once

#include <embrittle/loads/load_gauge.h>
#include <embrittle/materials/damaged_solid.h>
#include <embrittle/problems/problem.h>

namespace Embrittle {

template <int dim>
class Equilibrium;

/// Quasi-static equilibrium of the damaged solid.
///
/// The functions of Problem are collective, but for is_active(), and an override must call the one
/// here. Of the others, only those marked as collective communicate.
///
/// The stress and the energies are those of the last improve(), even if its step was rejected. On a
/// new mesh, those at the points are zero until the next one.
template <int dim>
class Elasticity : public Problem<dim> {
public:
  /// Those of the solid and the loads. A subclass that has its own function must call this one.
  static void declare_parameters(Parameters &parameters);
  /// Reads the material, the supports and the loads. Throws InputError.
  explicit Elasticity(const ProblemContext<dim> &context);

  /// Whether the case has a support or a load, or an eigenstrain in a specimen that holds itself.
  bool is_active() const override {
    return !supports.is_empty() || !forces.is_empty() ||
           (expects_eigenstrain && !supports.entries().empty());
  }
  void setup() override;
  void check() const override;
  void initialise() override;
  /// Sets the loads and the prescribed displacements for `time`, and calls follow_fields().
  void begin_step(double time, double step) override;
  void accept_step() override;
  void reject_step() override;

  /// Evaluates again the material values that use other fields. Collective.
  void follow_fields();
  /// For the library: sets the strain that causes no stress, until the mesh changes. To add one,
  /// override CoupledProblem::eigenstrain(). Collective.
  void set_eigenstrain(PointTensors<dim> strain);
  /// For the library: adds the forces under which the body without its cracks keeps an initial
  /// stress, until the mesh changes. See CoupledProblem::holds_initial_stress(). Collective.
  void hold_stress(const PointTensors<dim> &held);
  /// Whether those forces are a load, as they are unless that stress balances.
  bool holds_unbalanced_stress() const;
  /// About how far they could move a cracked body, in mm; 0 without them.
  double reach_of_held_stress() const;
  /// For the library: scales the loads from the next begin_step() on. To do so, override
  /// CoupledProblem::load_factor().
  void set_load_factor(const double factor) { supports.load_factor = forces.load_factor = factor; }

  /// The product of those of the coupled problems, in the current step.
  double load_factor() const { return forces.load_factor; }

  /// The strain that gives a stress in the undamaged body, as it is at t = 0. Collective.
  PointTensors<dim> strain_under(const PointTensors<dim> &given_stress) const;
  /// Whether the case has a SolidModel other than 'elastic'.
  bool has_solid_models() const;
  /// Whether one of them is SolidModel::is_plastic().
  bool is_plastic() const;
  /// Whether equilibrium holds in the deformed body, by "Material/Strains".
  bool has_finite_strains() const { return this->discretization.deformation != nullptr; }
  /// For the library: whether begin_step() extrapolates the displacement from the last step.
  bool extrapolates_displacement() const { return is_plastic() || has_finite_strains(); }
  /// Whether broken material bears compression in the current step. With the split 'tension' it
  /// does once a crack has shut.
  bool cracks_can_close() const;
  /// Whether the faces of a slit or of a crack bear on each other. Alike on all ranks.
  bool has_contact() const;
  /// After a step has converged: the length that the solid models would have wanted. Collective.
  double wanted_step();
  /// After wanted_step(): the same for the path of plastic flow. Collective.
  double step_for_flow() const;
  /// Until a step is accepted: its plastic work for each volume, in MPa. Empty unless is_plastic().
  PointVector plastic_work_of_step() const;
  /// Of the last accepted step, with "Material/Check tangent". See Embrittle::tangent_error().
  std::optional<double> tangent_error() const;

  /// One Newton step, whose linear solve cuts the error by `reduction`. Returns the size of the
  /// step relative to the displacement, in the energy norm. Every solve goes through here, also
  /// that of undamaged_force(), and goes on until that size is small. The `stress` and the energies
  /// that the last call leaves are the result. Collective, and alike on all ranks. `degradation` is
  /// as PhaseField::degradation. An override calls this one for the step itself. Throws
  /// NoConvergence.
  virtual double improve(const PointVector &degradation, double reduction);
  /// Calls improve() until the relative error is below `tolerance`. Throws NoConvergence.
  /// Collective.
  void solve(const PointVector &degradation, double tolerance);

  /// For the library: if the equilibrium is unstable, under loads that are too high by more than
  /// about that share, finds a stable one and returns true. Throws NoConvergence. Collective.
  bool leave_unstable_state(const PointVector &degradation, double precision);

  /// For the library: the tolerance of the last solve() in a step whose fields have this
  /// `accuracy`.
  double final_tolerance(const double accuracy) const {
    constexpr double with_flow = 10; // Newton's last steps are dear, and change no result
    return is_plastic() ? with_flow * accuracy : accuracy;
  }
  /// For the library: brings back the stress of an accepted `displacement`. Collective.
  void recall_stress(const PointVector &degradation, double tolerance);

  /// For the library: a complete change of the `displacement`, zero at the supports, of which the
  /// next improve() takes as much as helps. Call it on all ranks.
  void suggest_step(const NodalVector &step);

  /// On the place of "Loading/Measure", in N, as of the last solve(); 0 if there is none.
  /// Collective.
  double force() const;

  /// The largest force along an axis that a marked node passes on to the body, in N. Collective.
  double largest_force_on(const NodalVector &marks, unsigned int axis) const;
  /// What force() is at `time` and with that load_factor(), if loads alone set it. None if no place
  /// is measured, or if it has a support. Collective.
  std::optional<double> given_force(double time, double factor) const;
  /// Whether force() is measured anywhere.
  bool measures_force() const { return !gauge.is_empty(); }
  /// Of that place, along its direction, in mm; 0 if there is none. Collective.
  double mean_displacement() const { return gauge.mean(displacement); }
  /// The force that the body would carry without damage. It costs a solve(), and changes no result,
  /// given the present `degradation`. Throws NoConvergence. Collective.
  double undamaged_force(const PointVector &degradation) {
    return force_if_elastic(PointVector(degradation.size(), 1), degradation);
  }
  /// As undamaged_force(), with the `assumed` degradation. Both leave out plastic strain.
  double force_if_elastic(const PointVector &assumed, const PointVector &degradation);
  /// The force that moves the measured supports by 1 mm along their direction, with the others at
  /// rest and the `assumed` degradation of all stress; 0 if there are none. It costs a linear
  /// solve, and changes no result. Throws NoConvergence. Collective.
  double stiffness_at_gauge(const PointVector &assumed);
  /// The `driving_energy` and the hydrostatic_stress() with all loads reversed. It costs a solve(),
  /// which starts from the displacement `reversed` and leaves its own there, and changes no result.
  /// Throws NoConvergence. Collective.
  std::array<PointVector, 2> under_reversed_loads(const PointVector &degradation,
                                                  NodalVector &reversed);
  /// As that, for the `driving_energy` and the `stress` under another load_factor().
  std::pair<PointVector, PointTensors<dim>>
  under_load_factor(double factor, const PointVector &degradation, NodalVector &scaled);
  /// For the library: as that, and calls `read` while all results are those of that solve.
  void read_under_load_factor(double factor, const PointVector &degradation, NodalVector &scaled,
                              const std::function<void()> &read);

  /// For the library: the tractions, pressures, forces and body forces.
  const AppliedForces<dim> &applied_forces() const { return forces; }
  /// Whether any of those acts in the current step. Alike on all ranks.
  bool has_external_force() const { return !forces.is_zero; }

  /// A third of the trace of `stress`, in MPa, and positive in tension.
  PointVector hydrostatic_stress() const;
  /// The `energy_density` and the `plastic_work_density` together.
  PointVector work_density() const;
  /// An energy so small that rounding errors in a rigid motion or a free expansion could explain
  /// it. In N mm. Collective.
  double rounding_energy() const;
  /// About the force under which the sound body stores that `energy`, in N. Collective.
  double force_for_energy(double energy) const;

  NodalVector displacement; ///< complete, with `dim` components, in mm
  /// @name At the quadrature points
  /// Stresses, moduli and energies per volume are in MPa.
  /// @{
  std::array<PointVector, n_strain_components<dim>> stress; ///< Cauchy's, in Mandel's notation
  /// With finite strains: the first Piola-Kirchhoff stress by rows, and in 2D then its hoop part.
  std::vector<PointVector> nominal_stress;
  /// With finite strains: the stress that does work on the strain, in axes that turn with the body.
  PointTensors<dim> conjugate_stress;
  /// The derivative of component i along j is gradient[i][j], in the undeformed body.
  std::array<typename Discretization<dim>::Gradient, dim> gradient;
  PointVector driving_energy;       ///< undamaged
  PointVector driving_work;         ///< as in SolidModel::Output; empty without solid models
  PointVector energy_density;       ///< stored, and degraded
  PointVector plastic_work_density; ///< degraded; empty unless is_plastic()
  PointTensors<dim> eigenstrain;    ///< empty unless `has_eigenstrain`
  PointVector lambda;               ///< Lame's first constant, undamaged
  PointVector mu;                   ///< the shear modulus, undamaged
  /// @}
  double elastic_energy = 0;        ///< of the whole specimen, in N mm
  double plastic_work = 0;          ///< likewise
  bool has_eigenstrain = false;     ///< alike on all ranks
  bool expects_eigenstrain = false; ///< for the library: some problem will give one
  /// What the eigenstrain's departure from its mean would store, if the body could not move.
  double misfit_energy = 0;

private:
  Supports<dim> supports;
  AppliedForces<dim> forces;
  LoadGauge<dim> gauge;
  std::shared_ptr<HoldingForces<dim>> holding;
  std::shared_ptr<Equilibrium<dim>> parts;
  NodalVector accepted_displacement;
  double load_time = 0;
  double largest_energy = 0; ///< of the accepted steps, of which unloading leaves the errors
  double idle_energy = 0;    ///< of an eigenstrain that is only the error of the field behind it

  /// Whether improve() is known to be the one here, so that one step solves a linear problem.
  virtual bool is_unmodified() const { return false; }
  /// Imposes them, and scales the displacement along if they are its only cause.
  void move_supports();
  /// Calls `solves`, and brings back the results from before.
  void solve_aside(const PointVector &degradation, const std::function<void()> &solves);
};

} // namespace Embrittle
