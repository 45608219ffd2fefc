#pragma once

#include <embrittle/materials/fatigue_model.h>
#include <embrittle/problems/problems.h>

#include "intensity_control.h"
#include "load_cycles.h"
#include "precrack.h"

namespace Embrittle {

/// The fatigue history, and what it leaves of the toughness. A subclass says what a step adds.
template <int dim>
class Fatigue : public CoupledProblem<dim> {
public:
  static void declare_parameters(Parameters &parameters);

  bool is_active() const override { return model != nullptr; }
  Stage stage() const override { return Stage::iterated; }
  void meet(Problems<dim> &all) override { problems = &all; }
  void setup() override;
  void begin_step(double time, double step) override;
  double solve(typename CoupledProblem<dim>::Accuracy accuracy) final;
  double next_stop(double time) const final;
  void accept_step() override;
  void reject_step() override;
  double load_factor(double time) const override;
  std::optional<PointVector> toughness_factor() const override;

  /// The level of the cycles that the loads have in the current step.
  double level() const {
    return now > 0 && now == accepted_time ? accepted_level : next_level(now);
  }

  std::optional<LoadCycles> cycles;

protected:
  /// It is active if "Fatigue/Cycles" is `kind`.
  Fatigue(const ProblemContext<dim> &context, const std::string &kind);

  /// What the peaks of the loads have done to each point, and what their valleys.
  struct Side {
    PointVector accepted, trial;
  };

  Problems<dim> *problems = nullptr;
  std::unique_ptr<FatigueModel> model;
  std::unique_ptr<CrackModel> crack_model;
  std::vector<Side> sides;
  double now = 0, duration = 0, accepted_time = 0, accepted_level = 0;

  /// The level in a step from the accepted time to a later one.
  virtual double next_level(double time) const = 0;

  /// Sets the `trial` histories, from the accepted ones.
  virtual void add_cycles() = 0;
  /// As next_stop().
  virtual double next_turn(double time) const = 0;

  /// The load factor over the level, in a step from the accepted time to a later one.
  double factor_per_level(const double time) const {
    return control ? control->factor(time - accepted_time) : 1;
  }

  /// The degraded energy that drives the crack.
  PointVector energies() const;

  /// What a cycle of each of these energies adds, at a severity of 1.
  PointVector gains(PointVector energy) const;

  /// Takes note of a cycle with this energy times severity. Returns the share of its gain that lies
  /// below the endurance limit: 0 if the limit has been passed before, and 1 if it is not passed
  /// yet.
  double endured_share(std::size_t point, double severe_energy);

private:
  std::optional<IntensityControl<dim>> control;
  std::optional<Precrack<dim>> precrack;
  std::vector<PlacedValue<dim>> young_modulus, fracture_energy, length_scale, model_value;
  std::vector<FatigueProperties> materials;
  Side severest; ///< the largest energy times its severity so far, if there is an endurance limit
  double accepted_factor = 0, accepted_cycles = 0, accepted_before_start = 0;

  FatigueProperties material_at(std::size_t point) const;
  double history_at(std::size_t point) const;
  PointVector histories() const;
  /// What a cycle of the present block adds, if the loads are at its peak.
  PointVector gains_of_cycle() const;
  /// The least history at which the toughness has clearly fallen somewhere. Collective.
  double telling_history() const;
};

} // namespace Embrittle
