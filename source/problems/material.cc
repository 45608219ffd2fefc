
#include <embrittle/materials/crack_model.h>
#include <embrittle/problems/material.h>

namespace Embrittle {

void declare_material_parameters(Parameters &parameters) {
  const std::string by_region = " May differ by region, as in '2.7; weld: 1.8'.";
  parameters.declare_assignments("Material/Young modulus", "", "MPa", Range::positive(), of_space,
                                 "Young's modulus E." + by_region);
  parameters.declare_usual_range("Material/Young modulus", 2e3, 2e6);
  parameters.declare_assignments("Material/Poisson ratio", "", "", Range::open(-1, 0.5), of_space,
                                 "Poisson's ratio." + by_region);
  parameters.declare_assignments("Material/Fracture energy", "", "N/mm", Range::positive(),
                                 of_space,
                                 "The critical energy release rate Gc without hydrogen; 1 N/mm is "
                                 "1 kJ/m^2." +
                                     by_region);
  parameters.declare_usual_range("Material/Fracture energy", 1e-4, 2e3);
  parameters.declare_assignments("Material/Length scale", "", "mm", Range::positive(), no_variables,
                                 "The length l over which a crack is smeared. With E and Gc it "
                                 "sets the strength." +
                                     by_region);
  parameters.declare_usual_range("Material/Length scale", 1e-4, infinity);

  Registry<CrackModel>::declare_choice(parameters, "Fracture/Model", "AT2",
                                       "The phase field model. 'none': nothing breaks.");
  parameters.add_choice("Fracture/Model", "none");
  parameters.declare_number(
      "Mesh refinement/Cells per length scale", "automatic", "", Range::closed(0.25, 1024),
      "The length scale over the size of cells along a crack, which may be 5% larger. The other "
      "criteria tighten with it. Automatic is 4 at degree 2, 12 at degree 1.");
}

bool can_break(const Parameters &parameters) {
  if (parameters.choice("Fracture/Model") == "none")
    return false;
  const auto has_any = [&](const std::vector<std::string> &paths) {
    for (const std::string &path : paths)
      for (const Assignment &entry : parameters.assignments(path))
        if (!entry.value.is_zero())
          return true;
    return false;
  };
  if (has_any(
          {"Fracture/Initial damage", "Fracture/Boundary phase field", "Fracture/Microtraction"}) ||
      !parameters.text("Fracture/Cracks").empty())
    return true;
  const auto unbreakable = parameters.assignments("Fracture/Unbreakable");
  if (!unbreakable.empty() && unbreakable[0].value.is_constant() && !unbreakable[0].value.is_zero())
    return false;
  return has_any({"Material/Fracture energy", "Loading/Displacement", "Loading/Traction",
                  "Loading/Pressure", "Loading/Force", "Loading/Body force"});
}

double cells_per_length_scale(const Parameters &parameters) {
  return parameters.number_unless_automatic("Mesh refinement/Cells per length scale")
      .value_or(parameters.integer("Solver/Polynomial degree") == 2 ? 4 : 12);
}

double shortest_length_scale(const Parameters &parameters) {
  double shortest = infinity;
  for (const Assignment &entry : parameters.assignments("Material/Length scale"))
    shortest = std::min(shortest, entry.value.at_time(0));
  return shortest;
}

double crack_cell_size(const Parameters &parameters) {
  if (!can_break(parameters))
    return infinity;
  const double shortest = shortest_length_scale(parameters);
  if (std::isinf(shortest))
    parameters.fail_as_missing("Material/Length scale");
  return shortest / cells_per_length_scale(parameters);
}

} // namespace Embrittle
