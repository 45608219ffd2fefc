#pragma once

#include <embrittle/materials/crack_model.h>
#include <embrittle/problems/problem.h>

namespace Embrittle {

/// The phase field, driven by the largest energy that each point has seen, or by the present one.
/// At every node it stays between its last accepted value and 1, so a crack does not heal when
/// hydrogen leaves it.
template <int dim>
class PhaseField : public Problem<dim> {
public:
  static void declare_parameters(Parameters &parameters);
  explicit PhaseField(const ProblemContext<dim> &context);

  bool is_active() const override { return model != nullptr; }
  void setup() override;
  void check() const override;
  void initialise() override;
  void begin_step(double time, double step) override;
  void accept_step() override;
  void reject_step() override;

  /// Sets what drives the next solves, and what an accepted step adds to the history.
  void drive(const PointVector &driving_energy);
  /// Sets what drives the crack beside that, and stays out of the history, until the mesh changes.
  /// Call drive() after it.
  void set_extra_drive(const PointVector &energy);
  /// What hydrogen and the coupled problems leave of the fracture energy.
  void embrittle(const PointVector &factor) {
    AssertDimension(factor.size(), this->discretization.n_points());
    toughness_factor = factor;
  }
  /// Evaluates again the material values that use other fields. Collective.
  void follow_fields();
  /// One projected Newton step, whose linear solve cuts the error by `reduction`.
  virtual void improve(double reduction);
  /// Newton steps until no node moves by more than `tolerance`.
  void solve(double tolerance);
  /// Call after changing `field`. Moves it within its bounds, and updates the degradation.
  void field_changed();

  /// The square of the stress over that of the strength, at each point. It is about 1 where a crack
  /// starts or grows, and 0 in its wake.
  PointVector criticality(const PointVector &driving_energy) const;
  /// Where the material is past its strength, the fall of sqrt(g) with the phase field; else 0.
  PointVector softening_slopes() const;
  /// Whether the model does no damage below a strength.
  bool has_threshold() const { return model->dissipation(0).first > 0; }

  /// @name For a trial of a running crack, which is never accepted
  /// @{
  /// Sets the length scale to this multiple of the case's.
  void widen(double factor);
  bool can_widen(double factor) const;
  /// The largest fracture energy where the step has broken material; infinite if it is unbreakable.
  double toughest_broken() const;
  /// @}

  double crack_area() const { return surface_integral(false); }
  double fracture_energy() const { return surface_integral(true); }

  NodalVector field, accepted_field;
  NodalVector initial_field; ///< before any load
  /// @name At the quadrature points
  /// @{
  PointVector degradation; ///< with the residual stiffness
  PointVector length_scale;
  PointVector history; ///< of the last accepted step
  /// @}

private:
  std::unique_ptr<CrackModel> model;
  std::vector<PlacedValue<dim>> young_modulus_by_region, fracture_energy_by_region,
      length_scale_by_region, model_value_by_region, microtractions;
  std::optional<PrescribedValues<dim>> prescribed;
  const SurfaceIntegrator<dim> surface;
  double residual_stiffness = 0, widening = 1;
  bool keeps_history = true;

  PointVector young_modulus, pristine_fracture_energy, model_value, toughness_factor, driving_force;
  PointVector extra_drive, next_history; ///< empty if there is no extra drive
  Mask is_breakable;
  PointVector values, source, reaction, conductivity;
  typename Discretization<dim>::Gradient flux;
  NodalVector prescribed_values, surface_load, residual, correction;
  bool is_first_solve_of_step = true;

  FractureProperties material_at(std::size_t point) const;
  /// The square of the stress, over 2 E, at which a uniform phase field of this value is in
  /// balance.
  double uniform_resistance(double phi, std::size_t point) const;
  void update_material();
  void check_material() const;
  void update_residual();
  void hold_sound_material();
  /// Adds the correction, and holds the nodes that reach a bound. Returns whether that cut much.
  bool step_within_bounds();
  double surface_integral(bool with_fracture_energy) const;
};

} // namespace Embrittle
