#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// The kinds of trap that follow one law. Every registered model is asked for its traps. Each rank
/// calls it for its own nodes, so no function may communicate, and only the constructor may throw.
class TrapModel : public Plugin<Parameters> {
public:
  /// One kind of trap, as the case gives it.
  struct Trap {
    std::string name;              ///< must differ from those of all models' traps
    Expression sites;              ///< in wt ppm; may vary in space and time
    std::vector<double> constants; ///< the model's own
    /// Entries `region: sites`, which replace the sites there.
    std::vector<Assignment> sites_by_region = {};
    std::string path = {}; ///< of the parameter that lists them
  };

  /// How full a trap is.
  struct Occupancy {
    double value;      ///< the share of its sites that are taken
    double derivative; ///< by the lattice occupancy; should not be negative
  };

  /// Sets the temperature, in K, and the step, in s, for the calls of occupancy() that follow. An
  /// infinite step asks for equilibrium. Where the temperature varies in space, it is called for
  /// each node, so keep it cheap.
  virtual void prepare(double temperature, double step) = 0;

  /// Of `traps[trap]`, at the end of a backward Euler step that starts from the occupancy `before`.
  /// The program adjusts that and the step to get second order. `lattice_occupancy` is the
  /// concentration over "Hydrogen/Lattice sites", and may be a little negative in an iterate.
  virtual Occupancy occupancy(std::size_t trap, double lattice_occupancy, double before) const = 0;

  std::vector<Trap> traps; ///< set in the constructor; empty if the case has none of this law

protected:
  /// A number that follows the sites in each entry.
  struct Constant {
    std::string name; ///< for messages
    std::string unit; ///< of a bare number, and in Trap::constants
    Range range;      ///< values outside it are errors
  };

  /// Reads `name: sites, constant, ...; name in region: sites; ...` into `traps`. Declare `path`
  /// with Parameters::declare_text(), and call this in the constructor. Throws InputError.
  void read_traps(const Parameters &parameters, const std::string &path,
                  const std::vector<Constant> &constants);

  /// (kept + gain x) / (1 + gain x), continued along its tangent where an iterate x is negative.
  static Occupancy saturate(const double kept, const double gain, const double x) {
    const double inverse = 1 / (1 + gain * std::max(x, 0.0));
    return {kept + (1 - kept) * gain * x * inverse, (1 - kept) * gain * inverse * inverse};
  }
};

} // namespace Embrittle
