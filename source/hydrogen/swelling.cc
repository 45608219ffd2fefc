#include <embrittle/discretization/places.h>
#include <embrittle/problems/coupled_problem.h>

namespace Embrittle {
namespace {

/// The strain V_H n / 3 along each axis, of the hydrogen n above its initial value, in mol per
/// volume. Trapped hydrogen counts, since the traps' equilibrium takes it to have the same volume.
template <int dim>
class Swelling : public CoupledProblem<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_choice("Hydrogen/Swelling", {"false", "true"},
                              "Whether hydrogen above its initial value expands the metal, by its "
                              "Partial molar volume.");
    parameters.declare_assignments("Hydrogen/Host density", "7.87 g/cm^3", "g/mm^3",
                                   Range::positive(), no_variables,
                                   "Of the metal, for the Swelling. May differ by region.");
    parameters.declare_usual_range("Hydrogen/Host density", 4e-4, 0.03);
  }

  explicit Swelling(const ProblemContext<dim> &context)
      : CoupledProblem<dim>(context),
        is_wanted(context.parameters.choice("Hydrogen/Swelling") == "true") {
    if (!is_wanted)
      return;
    densities = required_by_region(context.parameters, this->specimen, "Hydrogen/Host density");
    volumes =
        required_by_region(context.parameters, this->specimen, "Hydrogen/Partial molar volume");
    context.state.add("initial hydrogen", State<dim>::Kind::conserved, initial);
    context.state.add("largest swelling", largest);
  }

  bool is_active() const override { return is_wanted; }
  Stage stage() const override { return Stage::iterated; }
  void initialise() override { initial = this->fields["total_hydrogen"].values(); }

  void setup() override {
    per_ppm = values_at_points(this->discretization, densities);
    const PointVector volume = values_at_points(this->discretization, volumes);
    for (std::size_t p = 0; p < per_ppm.size(); ++p)
      per_ppm[p] *= 1e-6 / hydrogen_molar_mass * volume[p] / 3;
    strain.assign(per_ppm.size(), 0);
  }

  void begin_step(double /*time*/, double /*step*/) override { strain = from_hydrogen(); }
  void accept_step() override { largest = std::max(largest, largest_of(strain)); }

  double solve(typename CoupledProblem<dim>::Accuracy /*accuracy*/) override {
    const PointVector before = std::exchange(strain, from_hydrogen());
    const PointVector change = difference(before, strain);
    // The hydrogen is solved to a share of all that there is, and not of its gain alone. A strain
    // of 1e-9 is a stress of 200 Pa in steel.
    const double whole = largest_of(initial) * largest_of(per_ppm);
    return largest_of(change) / std::max({largest, largest_of(strain), whole, 1e-9});
  }

  std::optional<PointTensors<dim>> eigenstrain() const override {
    return on_each_axis<dim>(strain);
  }

private:
  const bool is_wanted;
  std::vector<PlacedValue<dim>> densities, volumes;
  CellNodeVector initial;
  PointVector per_ppm, strain;
  double largest = 0;

  PointVector from_hydrogen() const {
    const CellNodeVector gain = difference(this->fields["total_hydrogen"].values(), initial);
    PointVector result;
    this->discretization.evaluate_by_cell(gain, result);
    std::transform(result.begin(), result.end(), per_ppm.begin(), result.begin(),
                   std::multiplies<>());
    return result;
  }

  double largest_of(const PointVector &values) const {
    const auto [lowest, highest] = range_of(values, this->discretization.communicator);
    return std::max(-lowest, highest);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, Swelling, "swelling", "")
} // namespace
} // namespace Embrittle
