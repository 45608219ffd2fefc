#include "given_loads.h"

#include <embrittle/discretization/places.h>

#include "../discretization/local_formulas.h"

namespace Embrittle {

template <int dim>
GivenLoads<dim>::GivenLoads(const Problems<dim> &problems) : problems(problems) {
  pressures = read("Loading/Pressure", "pressure");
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
    if (column != "force" || formulas.size() > 1 || is_moved(problems.parameters))
      loads.push_back({formulas.size() == 1 && column != "force" ? column : label, entries.back(),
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
    if (pressures.empty())
      return 0.0;
    const Discretization<dim> &discretization = problems.discretization;
    const SurfaceIntegrator<dim> surface(discretization);
    const std::vector<bool> wanted = faces_in(discretization, problems.specimen.place("", name));
    auto faces = surface.faces_by_entry(pressures);
    for (std::vector<bool> &marks : faces)
      marks = intersection(marks, wanted);
    const NodalVector load = load_on_faces(discretization, surface, pressures, faces, time);
    return factor *
           dealii::Utilities::MPI::sum(std::accumulate(load.begin(), load.end(), 0.0),
                                       discretization.communicator) /
           surface.area(wanted);
  };
  const auto traction = [this, time, factor](const std::string &name,
                                             const dealii::Point<dim> &point) {
    for (auto entry = tractions.rbegin(); entry != tractions.rend(); ++entry)
      if (entry->place.name == name && entry->component == 1)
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

template class GivenLoads<2>;
template class GivenLoads<3>;
} // namespace Embrittle
