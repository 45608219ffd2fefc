#pragma once

#include <embrittle/problems/elasticity.h>

#include "solid_region.h"
#include "tensile_work.h"

namespace Embrittle {

/// The solid models of a case, each at the points of its regions, with their state.
template <int dim>
class SolidRegions {
public:
  static void declare_parameters(Parameters &parameters);
  /// False if the built-in 'elastic' is everywhere, for which Elasticity has faster loops.
  static bool are_needed(const Parameters &parameters);
  /// By "Material/Strains".
  static bool have_finite_strains(const Parameters &parameters);
  /// It reads the elastic constants of `elasticity`, and sets its stresses and energies.
  SolidRegions(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
               bool has_tension_split);

  /// Call whenever the mesh has changed.
  void setup();
  void initialise();
  void begin_step(double time, double step);
  /// Reads the properties and the fields again.
  void read_inputs();
  /// To the strain and the degradation of `trial`. The tangent goes to `stiffness`, if given.
  void respond(Stiffness *stiffness);
  void accept_step();
  void reject_step();

  /// The length that the step should have had, for the error of what relaxes with time.
  double wanted_step();
  /// The strains that give a stress in the undamaged body, as it is at t = 0.
  PointTensors<dim> strain_under(const PointTensors<dim> &stress, const PointVector &lambda,
                                 const PointVector &mu);

  struct Trial {
    PointTensors<dim> strain; ///< less the eigenstrain; in plane stress, respond() sets zz
    PointVector degradation;
    std::map<std::string, PointVector> state;
    bool is_elastic = false; ///< Hooke's law stands in for the plastic models
  } trial;
  /// That of the last accepted step, if a model has one.
  std::optional<PointTensors<dim>> plastic_strain() const;

  /// Assignment could move the vectors of the state, which the regions point to.
  void restore(const Trial &earlier) {
    trial.strain = earlier.strain;
    trial.degradation = earlier.degradation;
    trial.is_elastic = earlier.is_elastic;
    for (const auto &[name, values] : earlier.state)
      trial.state[name] = values;
  }
  bool is_plastic = false;    ///< some model is
  bool has_potential = false; ///< and all others are 'elastic'
  /// After wanted_step(): the models' own estimate, as a share of the stress.
  double step_error = 0;
  /// What the strain would store if none of it were inelastic.
  double strain_energy = 0;
  /// The largest in the last accepted step, if the case asks for it.
  std::optional<double> largest_tangent_error;

private:
  using Model = SolidModel<dim>;
  using Region = SolidRegion<dim>;

  const Parameters &parameters;
  const Discretization<dim> &discretization;
  Elasticity<dim> &elasticity;
  std::vector<Region> regions;
  std::vector<PlacedValue<dim>> model_by_region; ///< each value is the number of a model
  std::map<std::string, PointVector> accepted_state;
  bool is_driven_by_principal_stress = false, is_new_mesh = true;
  const bool has_tension_split;
  std::optional<TensileWork<dim>> tensile_work;
  double time = 0, step = 0;
  PointVector temperature, concentration;
  /// How fast the stress falls at a fixed strain, and what the stress has been at most.
  PointVector relaxation_rate, accepted_relaxation_rate;
  double largest_stress_norm = 0;

  void add_state(const ProblemContext<dim> &context, Region &region);
  void read_properties(bool at_start);
  void make_admissible();
  void check_tangents();
  /// Calls `work(region, point, input)` at each point, and shares its errors among the ranks.
  template <typename Work>
  void for_each_point(const Work &work);
  double stress_norm(const PointVector &magnitudes) const;
};

} // namespace Embrittle
