#pragma once

#include <embrittle/discretization/state.h>
#include <embrittle/materials/trap_model.h>

namespace Embrittle {

/// Where hydrogen is: in the lattice, and in each kind of trap. All amounts are in wt ppm.
template <int dim>
class Stores {
public:
  struct Store {
    std::string name;
    CellNodeVector amount, accepted, older;
    /// A step solves (amount - carried) / effective step = what flows in.
    CellNodeVector carried;
    CellNodeVector sites;
    TrapModel *model = nullptr;
    std::size_t number = 0; ///< among the model's traps
    std::optional<Expression> initial_occupancy;
    std::vector<PlacedValue<dim>> sites_by_region;
  };

  static void declare_parameters(Parameters &parameters);
  Stores(const Parameters &parameters, const Discretization<dim> &discretization);

  /// Whether a trap starts with hydrogen, whatever the lattice has.
  bool has_filled_traps() const;
  void add_to(State<dim> &state);
  void setup(double time);
  /// Evaluates again the sites that use the time or other fields. New sites are empty. Collective.
  void update_sites(double time);

  /// Traps start in equilibrium with the lattice, unless their occupancy is given.
  void initialise(const CellNodeVector &lattice_concentration, double temperature);
  /// As above, and with the right amounts in cells where an input jumps.
  void initialise_by_region(const std::vector<PlacedValue<dim>> &lattice_concentration,
                            double temperature);
  /// Sets what is carried to accepted + `extrapolation` (accepted - older). False if some of that
  /// is negative.
  bool extrapolate(double extrapolation);
  void prepare_traps(double temperature, double effective_step);
  /// Sets the traps from the lattice, and gives all hydrogen's change and its derivative by the
  /// lattice concentration.
  void follow_lattice(CellNodeVector &change, CellNodeVector &capacity);
  void accept();
  void reject();

  /// The integral of |amount - accepted - extrapolation (accepted - older)|, over all stores.
  double departure(double extrapolation) const;
  double content() const;
  /// All hydrogen over that in the lattice, in equilibrium; at most, on this rank.
  double retardation(double lattice_concentration, double temperature) const;

  Store &lattice() { return all.front(); }
  const Store &lattice() const { return all.front(); }
  bool has_traps() const { return all.size() > 1; }
  /// Throws InputError, naming `path`, if there is no such trap.
  const Store &trap(const std::string &path, const std::string &name) const;

  /// If not empty, the traps go by this, and not by the temperature that a call gives.
  CellNodeVector local_temperature;
  std::vector<Store> all; ///< the lattice, then the traps

private:
  const Parameters &parameters;
  const Discretization<dim> &discretization;
  std::vector<std::unique_ptr<TrapModel>> models;
  std::vector<PlacedValue<dim>> lattice_sites;
  double trap_step = infinity;
};

} // namespace Embrittle
