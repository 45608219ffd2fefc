#include "handbook_material.h"

#include "hydrogen/coverage.h"

namespace Embrittle {

HandbookMaterial::HandbookMaterial(const Parameters &parameters)
    : parameters(parameters), temperature(parameters, "Temperature"),
      toughness(parameters, "Material/Toughness"), yield(parameters, "Material/Yield strength"),
      initial_concentration(parameters, "Hydrogen/Initial concentration") {
  const auto refuse = [&](const std::string &path) {
    parameters.fail(path, "the handbook method cannot take this in. Remove it, or set "
                          "Solver/Method = finite elements.");
  };
  for (const char *path : {"Material/Eigenstrain", "Material/Thermal expansion",
                           "Heat/Conductivity", "Fracture/Cracks", "Fracture/Initial damage",
                           "Hydrogen/Coverage from", "Hydrogen/Source", "Loading/Stress intensity"})
    if (!parameters.text(path).empty() &&
        parameters.text(path) != parameters.declaration(path).default_value)
      refuse(path);
  for (const std::string &entry : parameters.list("Material/Model"))
    if (comparable(split_assignment(entry).second) == "plastic" && !hardening)
      for (const auto &by_region : hardening.emplace(parameters).by_region)
        hardening_inputs.emplace_back(parameters, Hardening::paths[hardening_inputs.size()],
                                      by_region);
  for (auto &condition : Registry<SurfaceCondition>::create_all(parameters))
    if (!condition->entries.empty()) {
      if (!condition->holds_activity())
        refuse(condition->path);
      surfaces.push_back(std::move(condition));
    }
  if (surfaces.empty() &&
      parameters.text("Hydrogen/Initial concentration") ==
          parameters.declaration("Hydrogen/Initial concentration").default_value)
    return;
  const std::string path = "Hydrogen/Embrittlement";
  const std::vector<std::string> laws = parameters.list(path);
  if (laws.size() != 1)
    parameters.fail(path,
                    "the handbook method takes one law. Give that of the region of the flaw.");
  embrittlement = Registry<EmbrittlementLaw>::create_named(
      parameters, path, split_assignment(laws[0]).second, parameters);
}

double HandbookMaterial::value(const std::string &path, const Point &point,
                               const double kelvins) const {
  const auto found = lists.try_emplace(path, parameters, path).first->second.at(point, 0, kelvins);
  if (!found)
    parameters.fail_as_missing(path);
  return *found;
}

double HandbookMaterial::temperature_at(const Point &point, const double time) const {
  const auto found = temperature.at(point, time);
  if (!found)
    parameters.fail_as_missing("Temperature");
  return *found;
}

double HandbookMaterial::concentration(const Point &point, const double time,
                                       const double kelvins) const {
  double most = initial_concentration.at(point, 0, kelvins).value_or(0);
  const double solubility =
      parameters.text("Hydrogen/Solubility").empty()
          ? 1
          : value("Hydrogen/Solubility", point, kelvins) *
                arrhenius(value("Hydrogen/Solution enthalpy", point, kelvins), kelvins);
  for (const auto &surface : surfaces)
    for (const SurfaceCondition::Entry &entry : surface->entries) {
      std::vector<double> values;
      for (const Expression &formula : entry.values)
        values.push_back(
            PointValues::value_with(formula, {point[0], point[1], point[2], time}, kelvins, 0));
      most = std::max(most,
                      solubility * surface->activity(values.data(), {kelvins, solubility, 1, 0}));
    }
  return most;
}

double HandbookMaterial::pristine_toughness(const Point &point, const double kelvins) const {
  if (!toughness.is_empty())
    return value("Material/Toughness", point, kelvins);
  if (parameters.text("Material/Fracture energy").empty())
    return infinity;
  const double poisson = parameters.choice("Dimension") == "plane stress"
                             ? 0
                             : value("Material/Poisson ratio", point, kelvins);
  return std::sqrt(value("Material/Fracture energy", point, kelvins) *
                   value("Material/Young modulus", point, kelvins) / (1 - poisson * poisson) /
                   1000);
}

Tip HandbookMaterial::tip(const Point &point, const double time,
                          const double least_concentration) const {
  const double kelvins = temperature_at(point, time);
  Tip result = {{}, pristine_toughness(point, kelvins), 0, kelvins};
  if (!embrittlement)
    return result;
  const double hydrogen = result.concentration =
      std::max(concentration(point, time, kelvins), least_concentration);
  const double half = half_coverage(
      value("Hydrogen/Binding energy", point, kelvins),
      embrittlement->host_molar_mass().value_or(value("Hydrogen/Host molar mass", point, kelvins)),
      kelvins);
  const double factor =
      embrittlement->toughness_factor({hydrogen / (hydrogen + half), hydrogen, kelvins,
                                       value("Hydrogen/Damage coefficient", point, kelvins)});
  if (!(factor > 0))
    parameters.fail("Hydrogen/Embrittlement", "the law leaves no fracture energy at " +
                                                  format_number(hydrogen) +
                                                  " wt ppm. Keep its factor above zero.");
  result.toughness *= std::sqrt(factor);
  return result;
}

std::optional<double> HandbookMaterial::yield_strength(const Point &point, const Tip &tip) const {
  if (!hardening)
    return yield.at(point, 0, tip.temperature, tip.concentration);
  Hardening::Curve curve = {
      *hardening, {}, value("Material/Young modulus", point, tip.temperature)};
  for (std::size_t i = 0; i < curve.values.size(); ++i)
    curve.values[i] = hardening_inputs[i].at(point, 0, tip.temperature, tip.concentration).value();
  curve.check([&] { return format_point(point); });
  return curve.yield_strength();
}

} // namespace Embrittle
