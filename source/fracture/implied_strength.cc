#include "output/implications.h"
#include "tip_material.h"

namespace Embrittle {
namespace {

/// The toughness and the strength, without hydrogen and with it.
template <int dim>
struct ImpliedStrength : Implications<dim> {
  using Implications<dim>::Implications;
  using Implications<dim>::problems;

  std::vector<std::string> add_to(Record &values) const override {
    const Diffusion<dim> &diffusion = problems.diffusion();
    if (!problems.phase_field().is_active())
      return {};
    std::vector<std::string> lines = {
        describe("", PointVector(problems.discretization.n_points(), 1), values)};
    lines[0] += ", l " + state("length_scale", problems.phase_field().length_scale, "mm", values);
    if (const double level = diffusion.is_active() ? diffusion.given_concentration() : 0; level > 0)
      lines.push_back("with " + format_number(level, 3) + " wt ppm: " +
                      describe("_in_hydrogen", diffusion.toughness_factor_at(level), values));
    return lines;
  }

  std::string describe(const std::string &suffix, const PointVector &factors,
                       Record &values) const {
    const Elasticity<dim> &elasticity = problems.elasticity();
    PointVector energy = problems.phase_field().pristine_toughness(), intensity(energy.size());
    for (std::size_t p = 0; p < energy.size(); ++p) {
      energy[p] *= factors[p];
      intensity[p] = std::sqrt(
          energy[p] / 1000 *
          plane_modulus(problems.specimen.kinematics, elasticity.lambda[p], elasticity.mu[p]));
    }
    // A statement each, since they communicate.
    std::string line = "K_Ic " + state("toughness" + suffix, intensity, "MPa sqrt(m)", values);
    line += ", Gc " + state("gc" + suffix, energy, "kJ/m^2", values);
    return line + ", strength " +
           state("strength" + suffix, problems.phase_field().strength(factors), "MPa", values);
  }

  std::string state(const std::string &key, const PointVector &field, const std::string &unit,
                    Record &values) const {
    const auto [lowest, highest] = range_of(field, problems.specimen.communicator);
    const double value = at_tip_or_least(problems, field);
    values.set(key, value, unit == "kJ/m^2" ? "N/mm" : unit); // the same size
    return format_number(value, 4) + " " + unit +
           (highest - lowest < 1e-3 * lowest          ? ""
            : problems.specimen.geometry().ligament() ? " at the tip"
                                                      : " at least");
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Implications, ImpliedStrength, "crack", "")
} // namespace
} // namespace Embrittle
