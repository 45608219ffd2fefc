#include <embrittle/discretization/places.h>
#include <embrittle/problems/diffusing_field.h>

#include "input/unit.h"

namespace Embrittle {
namespace {

template <int dim>
class Heat : public DiffusingField<dim> {
  using Equation = typename DiffusingField<dim>::Equation;
  static constexpr const char *convection_path = "Heat/Boundary convection";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments("Heat/Conductivity", "", "W/(m K)", Range::positive(), of_space,
                                   "k, which turns heat conduction on. May differ by region.");
    parameters.declare_usual_range("Heat/Conductivity", 0.1, 5e3);
    parameters.declare_assignments(
        "Heat/Capacity", "", "MPa/K", Range::positive(), of_space,
        "The density times the specific heat; 1 MPa/K is 1e6 J/(m^3 K). May differ by region.");
    parameters.declare_usual_range("Heat/Capacity", 0.05, 100);
    parameters.declare_assignments("Heat/Source", "", "MW/m^3", {}, of_space_and_time,
                                   "Heat made per volume, as by an arc. May differ by region.");
    parameters.declare_assignments("Heat/Boundary temperature", "", "K", Range::positive(),
                                   of_space_and_time,
                                   "Prescribed temperatures, as in 'left: 20 degC'. Boundaries "
                                   "without a boundary condition are insulated.");
    parameters.declare_usual_range("Heat/Boundary temperature", 100, 2000);
    parameters.declare_assignments(
        "Heat/Boundary flux", "", "kW/m^2", {}, of_space_and_time,
        "Fluxes into the body, as in 'left: 50'. Radiation is one, as in "
        "'all: 0.8 * 5.67e-11 * (293^4 - T^4)'.");
    parameters.declare_text(convection_path, "",
                            "An inflow of h (ambient - T), as 'place: h, ambient; ...', in "
                            "kW/(m^2 K) and K. It adds to a Boundary flux.");
    for (const std::string name :
         {"Conductivity", "Capacity", "Source", "Boundary flux", "Boundary convection"})
      parameters.allow_field("Heat/" + name, local_temperature);
  }

  explicit Heat(const ProblemContext<dim> &context)
      : DiffusingField<dim>(context, "temperature",
                            read_equation(context.parameters, context.discretization.specimen)) {}

  Stage stage() const override { return Stage::leading; }

  double solve(const typename CoupledProblem<dim>::Accuracy accuracy) override {
    const double change = DiffusingField<dim>::solve(accuracy);
    if (this->range().first <= 0)
      throw NoConvergence("the temperature fell to 0 K (check the signs and units in Heat)");
    return change;
  }

private:
  static Equation read_equation(const Parameters &parameters, const Specimen<dim> &specimen) {
    Equation equation;
    equation.conductivity = specimen.values_by_region("Heat/Conductivity");
    equation.source = specimen.values_by_region("Heat/Source");
    equation.prescribed = specimen.values_by_place("Heat/Boundary temperature");
    equation.inflow = specimen.values_by_boundary("Heat/Boundary flux");
    for (const std::string &entry : parameters.list(convection_path))
      read_convection(parameters, specimen, entry, equation);
    if (equation.conductivity.empty()) {
      if (equation.source.size() + equation.prescribed.size() + equation.inflow.size() +
              equation.transfer.size() >
          0)
        parameters.fail_as_missing("Heat/Conductivity");
      return equation;
    }
    check_radiation(parameters, equation);
    equation.capacity = required_by_region(parameters, specimen, "Heat/Capacity");
    equation.initial = required_by_region(parameters, specimen, "Temperature");
    if (!equation.initial[0].place.is_everywhere)
      parameters.fail("Temperature", "put a value for the rest first, as in '293; weld: 1700'.");
    if (may_change(equation.initial))
      parameters.fail("Temperature", "with a Heat/Conductivity, this is the value at t = 0, and "
                                     "cannot change with t. Give the schedule to Heat/Boundary "
                                     "temperature or Heat/Boundary convection.");
    return equation;
  }

  /// With Stefan and Boltzmann's constant in SI units, a flux is a thousand times too strong.
  static void check_radiation(const Parameters &parameters, const Equation &equation) {
    for (const PlacedValue<dim> &entry : equation.inflow) {
      if (entry.value.fields().empty() || entry.value.varies_in_space() ||
          entry.value.depends_on("t"))
        continue;
      const auto flux = [&](const double kelvin) { return entry.value.evaluate_with({}, &kelvin); };
      const double lower = flux(400) - flux(800), upper = flux(800) - flux(1600);
      if (std::abs(upper - 16 * lower) < 0.2 * upper &&
          upper > 2 * 5.67e-11 * (std::pow(1600, 4) - std::pow(800, 4)))
        parameters.warn("Heat/Boundary flux", "this radiates more than a black body. A flux is in "
                                              "kW/m^2, in which the constant is 5.67e-11.");
    }
  }

  static void read_convection(const Parameters &parameters, const Specimen<dim> &specimen,
                              const std::string &entry, Equation &equation) {
    const auto [name, text] = split_assignment(entry);
    const auto parts = split(text, ',');
    if (parts.size() != 2)
      parameters.fail(convection_path, "cannot read '" + entry + "'. Write 'place: h, ambient', " +
                                           "as in 'all: 25 W/(m^2 K), 20 degC'.");
    const auto parse = [&](const std::string &part, const std::string &unit, const Range &range) {
      return parameters.parse(convection_path, part, unit, range, of_space_and_time);
    };
    const Expression transfer = parse(parts[0], "kW/(m^2 K)", Range::non_negative());
    const Expression ambient = parse(parts[1], "K", Range::positive());
    equation.transfer.push_back(specimen.value_on_boundary(convection_path, name, transfer));
    equation.ambient.push_back(specimen.value_on_boundary(convection_path, name, ambient));
    // Tables give h in W/(m^2 K), and in those units few values are below 3.
    if (transfer.is_constant() && transfer.at_time(0) >= 3 &&
        parts[0].find_first_not_of("0123456789.e+") == std::string::npos)
      parameters.warn(convection_path, parts[0] + " is read as kW/(m^2 K), as for a quench in " +
                                           "water. Write its unit, such as W/(m^2 K).");
    if (ambient.is_constant() && ambient.at_time(0) < 100 && !convert_quantity(parts[1], "K"))
      parameters.warn(convection_path, parts[1] + " is read as K. Write its unit, such as degC.");
  }
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, Heat, "heat", "")
} // namespace
} // namespace Embrittle
