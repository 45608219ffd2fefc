#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// The kinds of trap that follow one law. Every registered model is asked for its traps.
class TrapModel : public Plugin<Parameters> {
public:
  struct Trap {
    std::string name;
    Expression sites;              ///< in wt ppm; may vary in space
    std::vector<double> constants; ///< the model's own
    /// Entries `region: sites`, which replace the sites there.
    std::vector<Assignment> sites_by_region = {};
    std::string path = {}; ///< of the parameter that lists them
  };

  struct Occupancy {
    double value, derivative; ///< by the lattice occupancy
  };

  /// Before the calls of occupancy() for one step. An infinite step asks for equilibrium.
  virtual void prepare(double temperature, double step) = 0;

  /// At the end of an implicit step that starts from the occupancy `before`.
  virtual Occupancy occupancy(std::size_t trap, double lattice_occupancy, double before) const = 0;

  std::vector<Trap> traps;

protected:
  struct Constant {
    std::string name, unit;
    Range range;
  };

  /// Reads `name: sites, constant, ...; name in region: sites; ...` into `traps`.
  void read_traps(const Parameters &parameters, const std::string &path,
                  const std::vector<Constant> &constants);

  /// (kept + gain x) / (1 + gain x), continued along its tangent where an iterate x is negative.
  static Occupancy saturate(const double kept, const double gain, const double x) {
    const double inverse = 1 / (1 + gain * std::max(x, 0.0));
    return {kept + (1 - kept) * gain * x * inverse, (1 - kept) * gain * inverse * inverse};
  }
};

} // namespace Embrittle
