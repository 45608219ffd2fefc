#include "implications.h"

#include <embrittle/problems/material.h>

#include "plasticity/hardening_at_points.h"
#include "fracture/tip_material.h"

namespace Embrittle {
namespace {

template <int dim>
class Implications {
public:
  explicit Implications(const Problems<dim> &problems)
      : problems(problems), elasticity(problems.elasticity()), diffusion(problems.diffusion()) {
    if (const auto ligament = problems.specimen.geometry().ligament())
      tip.emplace(problems, *ligament);
    const double level = diffusion.is_active() ? diffusion.given_concentration() : 0;
    if (problems.phase_field().is_active()) {
      add_fracture("", "Implied:    ", PointVector(problems.discretization.n_points(), 1));
      if (level > 0)
        add_fracture("_in_hydrogen", "            with " + format_number(level, 3) + " wt ppm: ",
                     diffusion.toughness_factor_at(level));
    }
    add_plastic_zone();
    // Under a changing temperature, the first one says little.
    if (diffusion.is_active() && diffusion.temperature_schedule.is_constant() &&
        problems.fields()["temperature"].layout == Layout::uniform)
      add_diffusion(level);
    record.set("implications", join(lines, "\n"));
  }

  Record record;

private:
  const Problems<dim> &problems;
  const Elasticity<dim> &elasticity;
  const Diffusion<dim> &diffusion;
  std::optional<TipMaterial<dim>> tip;
  std::vector<std::string> lines;

  std::string state(const std::string &key, const PointVector &values, const std::string &unit) {
    const auto [lowest, highest] = range_of(values, problems.specimen.communicator);
    const double value = tip ? tip->value_of(values) : lowest;
    record.set(key, value, unit == "kJ/m^2" ? "N/mm" : unit); // the same size
    return format_number(value, 4) + " " + unit +
           (highest - lowest < 1e-3 * lowest ? ""
            : tip                            ? " at the tip"
                                             : " at least");
  }

  void add_fracture(const std::string &suffix, const std::string &start,
                    const PointVector &factors) {
    const PhaseField<dim> &phase_field = problems.phase_field();
    PointVector energy = phase_field.pristine_toughness(), intensity(energy.size());
    for (std::size_t p = 0; p < energy.size(); ++p) {
      energy[p] *= factors[p];
      intensity[p] = std::sqrt(
          energy[p] / 1000 *
          plane_modulus(problems.specimen.kinematics, elasticity.lambda[p], elasticity.mu[p]));
    }
    // A statement each, since they communicate.
    std::string line = start + "K_Ic " + state("toughness" + suffix, intensity, "MPa sqrt(m)");
    line += ", Gc " + state("gc" + suffix, energy, "kJ/m^2");
    line += ", strength " + state("strength" + suffix, phase_field.strength(factors), "MPa");
    if (suffix.empty())
      line += ", l " + state("length_scale", phase_field.length_scale, "mm");
    lines.push_back(line);
  }

  /// Of the built-in plastic model. Infinite where it has no law.
  PointVector yield_strengths() const {
    const Hardening hardening(problems.parameters);
    const auto inputs = hardening_at_points(problems.discretization, hardening);
    PointVector strengths(problems.discretization.n_points());
    for (std::size_t p = 0; p < strengths.size(); ++p) {
      Hardening::Curve curve = {hardening, {}, 1}; // the start of a curve needs no modulus
      for (std::size_t k = 0; k < inputs.size(); ++k)
        curve.values[k] = inputs[k][p];
      strengths[p] = curve.missing_input() ? infinity : curve.yield_strength();
    }
    return strengths;
  }

  /// Irwin's estimate.
  void add_plastic_zone() {
    const std::vector<std::string> models = problems.parameters.list("Material/Model");
    const auto is_built_in = [](const std::string &entry) {
      return comparable(split_assignment(entry).second) == "plastic";
    };
    if (!elasticity.is_plastic() || std::none_of(models.begin(), models.end(), is_built_in))
      return;
    const PointVector strengths = yield_strengths();
    const double yield =
        tip ? tip->value_of(strengths) : range_of(strengths, problems.specimen.communicator).first;
    if (std::isinf(yield))
      return;
    record.set("yield_strength", yield, "MPa");
    if (!record.has_number("toughness"))
      return;
    const auto zone = [&](const std::string &key) {
      return 1000 * std::pow(record.number(key) / yield, 2) /
             (problems.specimen.kinematics == Kinematics::plane_stress ? M_PI : 3 * M_PI);
    };
    record.set("plastic_zone", zone("toughness"), "mm");
    lines.push_back(
        "            a plastic zone of " + format_number(zone("toughness"), 3) + " mm at K_Ic" +
        (record.has_number("toughness_in_hydrogen")
             ? ", and of " + format_number(zone("toughness_in_hydrogen"), 3) + " mm with hydrogen"
             : ""));
  }

  void add_diffusion(const double level) {
    MPI_Comm communicator = problems.specimen.communicator;
    const double retardation = dealii::Utilities::MPI::max(
        diffusion.stores.retardation(std::max(level, 1e-12), diffusion.temperature), communicator);
    const auto [slowest, fastest] = range_of(diffusion.cell_diffusivities(), communicator);
    const double time = problems.parameters.number("Time/End time");
    record.set("diffusion_length", std::sqrt(slowest / retardation * time), "mm");
    lines.push_back(std::string(lines.empty() ? "Implied:    " : "            ") +
                    "hydrogen diffuses " + format_number(record.number("diffusion_length"), 3) +
                    (fastest > 1.01 * slowest
                         ? " to " + format_number(std::sqrt(fastest / retardation * time), 3)
                         : "") +
                    " mm by the End time" +
                    (retardation > 1.01
                         ? ", with D lowered " + format_number(retardation, 3) + " times by traps"
                         : ""));
  }
};
} // namespace

template <int dim>
Record find_implications(const Problems<dim> &problems) {
  return Implications<dim>(problems).record;
}

template Record find_implications(const Problems<2> &);
template Record find_implications(const Problems<3> &);
} // namespace Embrittle
