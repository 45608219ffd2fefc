#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// The metal just under a surface.
struct SurfaceState {
  double temperature;   ///< in K
  double solubility;    ///< the stress-free concentration at unit activity, in wt ppm
  double enrichment;    ///< exp(V_H sigma_H / RT)
  double concentration; ///< in the lattice, of the current iterate, in wt ppm
};

/// A kind of contact between the metal and its environment. It holds the activity of hydrogen at
/// some value, or lets hydrogen flow in. Every registered kind is asked for its entries.
///
/// The constructor sets `path` and `entries`, which stay empty if the case does not use this kind.
/// Where places overlap, a held activity wins over an inflow, then the kind whose registered name
/// sorts later, and then the later entry. Each rank calls it for its own nodes, so no function may
/// communicate, and only the constructor may throw.
class SurfaceCondition : public Plugin<Parameters> {
public:
  /// The condition on one place.
  struct Entry {
    std::string place; ///< as for Specimen::place(); a boundary, for an inflow
    /// In space and time. There must be one at least, and the first is the supply: the entry turns
    /// transport on unless that is zero.
    std::vector<Expression> values;
  };

  /// The flux into the body, at one concentration.
  struct Inflow {
    double value;      ///< in wt ppm mm/s
    double derivative; ///< by the concentration, in mm/s; should not be positive
  };

  /// If so, activity() is called, and otherwise inflow(). It must not change during a run.
  virtual bool holds_activity() const = 0;
  /// The concentration over solubility times enrichment. It is asked before each solve. `values`
  /// are those of an entry, here and now. To size the steps, it is also asked with the peak of the
  /// first value, and zeros for the others.
  virtual double activity(const double * /*values*/, const SurfaceState & /*state*/) const {
    return 0;
  }
  /// It is asked in each Newton iteration, with `values` as for activity().
  virtual Inflow inflow(const double * /*values*/, const SurfaceState & /*state*/) const {
    return {};
  }

  std::string path;           ///< of the parameter that lists the entries
  std::vector<Entry> entries; ///< must not change after the constructor

protected:
  /// Reads a list `place: value; ...` of Parameters::declare_assignments(), and sets `path`. Call
  /// it in the constructor. Throws InputError.
  void read_entries(const Parameters &parameters, const std::string &list_path) {
    path = list_path;
    for (const auto &[place, value] : parameters.assignments(path))
      entries.push_back({place, {value}});
  }
};

} // namespace Embrittle
