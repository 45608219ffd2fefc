#include "given_loads.h"

#include <embrittle/discretization/places.h>

#include "discretization/local_formulas.h"

namespace Embrittle {

template <int dim>
GivenLoads<dim>::GivenLoads(const Problems<dim> &problems) : problems(problems) {
  if (const std::string measure = problems.specimen.geometry().fixture().measure; !measure.empty())
    pulling_axis = problems.specimen.split_direction("", measure).second;
  read("Loading/Pressure", "pressure");
  tractions = read("Loading/Traction", "traction");
  read("Loading/Force", "force");
  read("Hydrogen/Gas pressure", "gas_pressure");
  if (!problems.parameters.text("Loading/Stress intensity").empty())
    applied_intensity = problems.parameters.formula("Loading/Stress intensity");
}

template <int dim>
std::vector<PlacedValue<dim>> GivenLoads<dim>::read(const std::string &path,
                                                    const std::string &column) {
  const Specimen<dim> &specimen = problems.specimen;
  const bool has_directions = column == "traction" || column == "force";
  const std::vector<std::string> texts = problems.parameters.list(path);
  const std::vector<Assignment> assignments = problems.parameters.assignments(path);
  std::vector<PlacedValue<dim>> entries;
  std::set<std::string> formulas;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const Assignment &given = assignments[i];
    const auto [name, component] =
        has_directions ? specimen.split_direction(path, given.key) : std::pair(given.key, 0U);
    entries.push_back({specimen.place(path, name), given.value, component});
    const auto replaces = [&](const Assignment &later) { return later.key == given.key; };
    if (given.value.is_zero() ||
        std::any_of(assignments.begin() + i + 1, assignments.end(), replaces) ||
        !formulas.insert(split_assignment(texts[i]).second).second)
      continue;
    std::string label = column + "_" + given.key;
    std::replace_if(
        label.begin(), label.end(),
        [](const unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
    // A lone Force is the one that is measured, unless a Displacement is.
    if (column != "force" || formulas.size() > 1 || has_load(problems.parameters, "Displacement"))
      loads.push_back({formulas.size() == 1 && column != "force" ? column : label,
                       column == "force" ? specimen.unit_of_total("N") : "MPa", entries.back(),
                       column != "gas_pressure"});
  }
  return entries;
}

template <int dim>
double GivenLoads<dim>::value(const Load &load, const double time, const double factor) const {
  const Expression &formula = load.entry.value;
  const double scale = load.cycles ? factor : 1;
  if (!formula.varies_in_space() && formula.fields().empty())
    return scale * formula.at_time(time);
  const NodalVector marks = nodes_in(problems.discretization, load.entry.place);
  LocalFormulas<dim> local(problems.discretization, Layout::nodes);
  local.prepare(formula);
  std::vector<double> values = {0};
  for (std::size_t i = 0; i < marks.size(); ++i)
    // It need be finite only where it is integrated, which is between the nodes.
    try {
      if (marks[i] != 0)
        values.push_back(local(formula, i, time));
    } catch (const InputError &) {
      continue;
    }
  const auto [lowest, highest] = range_of(values, problems.specimen.communicator);
  return scale * (highest >= -lowest * (1 - 1e-9) ? highest : lowest);
}

template <int dim>
NominalLoads<dim> GivenLoads<dim>::nominal(const double force, const double time,
                                           const double factor) const {
  const auto pressure = [this, time, factor](const std::string &name) {
    return factor * problems.elasticity().applied_forces().mean_pressure(
                        faces_in(problems.discretization, problems.specimen.place("", name)), time);
  };
  const auto traction = [this, time, factor](const std::string &name,
                                             const dealii::Point<dim> &point) {
    for (auto entry = tractions.rbegin(); entry != tractions.rend(); ++entry)
      if (entry->place.name == name && entry->component == pulling_axis)
        return factor * entry->value(point, time);
    return 0.0;
  };
  return {force / problems.specimen.thickness, pressure, traction};
}

template <int dim>
std::optional<double> GivenLoads<dim>::stress_intensity(const double force, const double time,
                                                        const double factor,
                                                        const double crack_length) const {
  if (applied_intensity)
    return factor * applied_intensity->at_time(time);
  const auto k = problems.specimen.geometry().stress_intensity_under(nominal(force, time, factor),
                                                                     crack_length);
  return k ? std::optional(*k / std::sqrt(1000.)) : std::nullopt;
}

template <int dim>
double GivenLoads<dim>::factor_at(const double time, const History &rows) const {
  if (rows.size() == 0 || time >= rows["time"].back())
    return problems.load_factor(time);
  if (const double force = problems.elasticity().given_force(time, 1).value_or(0);
      force != 0 && rows.has("cycles"))
    return rows["force"][rows.row_at(time)] / force;
  for (const Load &load : loads)
    if (const double unit = value(load, time, 1);
        load.cycles && unit != 0 && rows.has("cycles") && rows.has(load.column))
      return rows[load.column][rows.row_at(time)] / unit;
  return problems.load_factor(time);
}

template <int dim>
std::optional<double> GivenLoads<dim>::beside_row(const double formula, const History &rows,
                                                  const std::size_t row) const {
  const bool has_eigenstrain = problems.elasticity().expects_eigenstrain;
  if (!rows.has("stress_intensity"))
    return has_eigenstrain ? std::nullopt : std::optional(formula);
  const double time = rows["time"][row], found = rows["stress_intensity"][row];
  // A restart has rounded the time, which may have taken it across a jump of the loads.
  double then = infinity;
  for (const double near : {time * (1 - 2e-14), time * (1 + 2e-14)})
    if (const double k = stress_intensity(rows["force"][row], near, factor_at(time, rows),
                                          rows["crack_length"][row])
                             .value();
        !(std::abs(k - found) >= std::abs(then - found)))
      then = k;
  if (std::abs(found - then) < 1e-9 * std::abs(then))
    return formula;
  if (found > 0)
    return std::max(formula + found - then, 0.0);
  // The tip was shut, by a margin that no row has.
  if (std::abs(formula - then) <= 0.01 * std::abs(then))
    return 0;
  return has_eigenstrain ? std::nullopt : std::optional(formula);
}

template class GivenLoads<2>;
template class GivenLoads<3>;
} // namespace Embrittle
