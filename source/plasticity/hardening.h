#pragma once

#include "stress_strain_table.h"

namespace Embrittle {

/// The laws of isotropic hardening, with their inputs by region.
class Hardening {
public:
  enum Input {
    law,
    yield,
    exponent,
    modulus,
    saturation,
    rate,
    table,
    factor,
    temperature,
    n_inputs
  };
  using Values = std::array<double, n_inputs>;
  static const std::array<std::string, n_inputs> paths;

  /// A law at one point.
  struct Curve {
    const Hardening &owner;
    Values values;
    double young;

    FlowStress at(double plastic_strain) const;
    /// Level at its first stress.
    Curve without_hardening() const;
    /// That of a law; of a table, the 0.2% proof stress.
    double yield_strength() const;
    /// The mean of the yield strength and the tensile strength, as a test would give them.
    double effective_yield_strength() const;
    /// The first input that the law needs, and that has no value here.
    std::optional<Input> missing_input() const;
    /// Throws InputError if the law lacks a value here.
    void check(const std::function<std::string()> &place) const;
  };

  static void declare_parameters(Parameters &parameters);
  explicit Hardening(const Parameters &parameters);

  /// Each starts with a negative value for all regions, which stands for none.
  std::array<std::vector<Assignment>, n_inputs> by_region;

private:
  const Parameters &parameters;
  std::vector<StressStrainTable> tables;

  void read_table(const std::string &region, const std::string &name);
};

} // namespace Embrittle
