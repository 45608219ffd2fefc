#include "hardening.h"

#include <embrittle/base/text.h>

namespace Embrittle {
namespace {
enum Law { power_law, no_hardening, linear, voce, tabulated };
const std::vector<std::string> law_names = {"power law", "none", "linear", "Voce", "table"};

std::vector<Hardening::Input> inputs_of(const Law law) {
  using H = Hardening;
  const std::vector<std::vector<H::Input>> inputs = {{H::yield, H::exponent},
                                                     {H::yield},
                                                     {H::yield, H::modulus},
                                                     {H::yield, H::saturation, H::rate},
                                                     {}};
  return inputs[law];
}
} // namespace

const std::array<std::string, Hardening::n_inputs> Hardening::paths = {
    "Material/Hardening",           "Material/Yield strength",     "Material/Hardening exponent",
    "Material/Hardening modulus",   "Material/Saturation stress",  "Material/Saturation rate",
    "Material/Stress strain table", "Material/Flow stress factor", "Material/Temperature column"};

void Hardening::declare_parameters(Parameters &parameters) {
  // A plugin's parameter of the same name stays as it is.
  if (!parameters.is_declared(paths[law]))
    parameters.declare_text(
        paths[law], law_names[power_law],
        "The flow stress against the plastic strain p. 'power law': sy (1 + E p / sy)^N. 'none': "
        "sy. 'linear': sy + H p. 'Voce': ss - (ss - sy) exp(-b p). 'table': the Stress strain "
        "table. It and its values may differ by region.");
  const auto declare = [&](const Input input, const std::string &default_value,
                           const std::string &unit, const Range range, const std::string &text) {
    if (parameters.is_declared(paths[input]))
      return;
    parameters.declare_assignments(paths[input], default_value, unit, range, of_space, text);
    parameters.allow_field(paths[input], local_temperature);
    parameters.allow_field(paths[input], local_concentration);
    if (input == yield)
      parameters.declare_usual_range(paths[input], 1, 1e4);
  };
  declare(yield, "", "MPa", Range::non_negative(),
          "sy of the plastic model. A formula may fall to 0, as in a melt.");
  declare(exponent, "", "", Range::closed(0, 1), "N of the power law; about 0.1 for steel.");
  declare(modulus, "", "MPa", Range::non_negative(), "H of linear hardening.");
  declare(saturation, "", "MPa", Range::non_negative(), "ss of Voce's law.");
  declare(rate, "", "", Range::positive(), "b of Voce's law.");
  declare(factor, "1", "", Range::non_negative(), "Multiplies the flow stress of any law.");
  StressStrainTable::declare_parameters(parameters);
}

Hardening::Hardening(const Parameters &parameters) : parameters(parameters) {
  by_region.fill({{"", Expression(-1)}});
  std::set<Input> needed = {factor};
  for (const std::string &entry : parameters.list(paths[law])) {
    const auto [region, name] = split_assignment(entry);
    const bool is_table = comparable(name).rfind(law_names[tabulated], 0) == 0;
    const std::string known = is_table ? law_names[tabulated] : nearest(name, law_names);
    if (is_table)
      read_table(region, name);
    else if (comparable(known) != comparable(name))
      parameters.fail(paths[law], "'" + name + "' is unknown." + suggest(name, law_names));
    const auto number = std::find(law_names.begin(), law_names.end(), known) - law_names.begin();
    by_region[law].push_back({region, Expression(static_cast<double>(number))});
    for (const Input input : inputs_of(static_cast<Law>(number)))
      needed.insert(input);
  }
  for (const Input input : needed) {
    if (parameters.text(paths[input]).empty())
      parameters.fail_as_missing(paths[input]);
    for (const Assignment &entry : parameters.assignments(paths[input])) {
      if (entry.value.is_zero() && (input == yield || input == factor))
        parameters.fail(paths[input], "the value 0 leaves no strength. It must be above 0.");
      by_region[input].push_back(entry);
    }
  }
}

void Hardening::read_table(const std::string &region, const std::string &name) {
  const auto files = parameters.files(paths[table]);
  const auto moduli = parameters.assignments("Material/Young modulus");
  if (files.empty() || moduli.empty())
    parameters.fail_as_missing(files.empty() ? paths[table] : "Material/Young modulus");
  std::size_t number = 0;
  while (comparable(name) != "table" && comparable(name) != "table" + std::to_string(number + 1))
    if (++number == files.size())
      parameters.fail(paths[law], "there is no '" + name + "' among the " +
                                      std::to_string(files.size()) + " of " + paths[table] +
                                      ". Write 'table', or 'table 2' for a second one.");
  const auto in_region = [&](const std::vector<Assignment> &entries) {
    const auto is_here = [&](const Assignment &entry) {
      return comparable(entry.key) == comparable(region);
    };
    const auto found = std::find_if(entries.rbegin(), entries.rend(), is_here);
    return found == entries.rend() ? entries[0].value : found->value;
  };
  const auto young = [&](const std::optional<double> of_curve) {
    const Expression modulus = in_region(moduli);
    std::vector<double> fields;
    for (const FieldVariable &field : modulus.fields())
      fields.push_back(field.symbol != local_temperature.symbol ? field.typical_values[0]
                       : of_curve                               ? *of_curve
                                  : in_region(parameters.assignments("Temperature")).at_time(0));
    return modulus.evaluate_with({}, fields.data());
  };
  by_region[table].push_back({region, Expression(static_cast<double>(tables.size()))});
  if (tables.emplace_back(parameters, number, young).depends_on_temperature())
    by_region[temperature] = {
        {"", Expression("T", {}, {paths[table], "K", {}, of_space, nullptr, {local_temperature}})}};
}

std::optional<Hardening::Input> Hardening::Curve::missing_input() const {
  for (const Input input : {law, factor})
    if (values[input] < 0)
      return input;
  for (const Input input : inputs_of(static_cast<Law>(values[law])))
    if (values[input] < 0)
      return input;
  return std::nullopt;
}

void Hardening::Curve::check(const std::function<std::string()> &place) const {
  if (const auto input = missing_input())
    owner.parameters.fail(paths[*input], "there is no value at " + place() +
                                             ". Put one for the rest first, as in 'A; weld: B'.");
  if (values[law] == voce && values[saturation] < values[yield])
    owner.parameters.fail(paths[saturation],
                          "it is below the Yield strength at " + place() + ". Raise it.");
}

FlowStress Hardening::Curve::at(const double plastic_strain) const {
  // A melt keeps a trace of strength, without which its flow would have no direction.
  constexpr double least_yield_strain = 1e-6, least_factor = 1e-3;
  const double p = plastic_strain, start = std::max(values[yield], least_yield_strain * young);
  const double scale = std::max(values[factor], least_factor);
  FlowStress flow = {start, 0, start * p};
  switch (static_cast<Law>(values[law])) {
  case power_law: {
    const double n = values[exponent], first = start / young;
    const double stress = p > 0 ? start * std::exp(n * std::log(1 + p / first)) : start;
    flow = {stress, n * stress / (first + p), (stress * (first + p) - start * first) / (n + 1)};
    break;
  }
  case linear:
    flow = {start + values[modulus] * p, values[modulus], (start + values[modulus] * p / 2) * p};
    break;
  case voce: {
    const double span = std::max(values[saturation] - start, 0.0),
                 rise = -span * std::expm1(-values[rate] * p);
    flow = {start + rise, values[rate] * (span - rise), (start + span) * p - rise / values[rate]};
    break;
  }
  case tabulated:
    flow = owner.tables[static_cast<std::size_t>(values[table])].at(p, values[temperature]);
    break;
  case no_hardening:
    break;
  }
  return {scale * flow.value, scale * flow.slope, scale * flow.work};
}

Hardening::Curve Hardening::Curve::without_hardening() const {
  Curve level = *this;
  level.values[law] = no_hardening;
  level.values[yield] = at(0).value;
  level.values[factor] = 1;
  return level;
}

double Hardening::Curve::yield_strength() const {
  return at(values[law] == tabulated ? proof_strain : 0).value;
}

double Hardening::Curve::effective_yield_strength() const {
  double tensile = 0;
  for (int i = 0; i <= 500; ++i) // the largest force of a bar that thins as it flows
    tensile = std::max(tensile, at(1e-3 * i).value * std::exp(-1e-3 * i));
  return (at(proof_strain).value + tensile) / 2;
}

} // namespace Embrittle
