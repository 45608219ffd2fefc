#include <embrittle/problems/material.h>

#include "materials/data_sheet.h"

namespace Embrittle {

void declare_material_parameters(Parameters &parameters) {
  const std::string by_region = " May differ by region.";
  parameters.declare_assignments("Material/Young modulus", "", "MPa", Range::positive(), of_space,
                                 "Young's modulus E." + by_region);
  parameters.declare_usual_range("Material/Young modulus", 2e3, 2e6);
  parameters.declare_assignments("Material/Poisson ratio", "", "", Range::open(-1, 0.5), of_space,
                                 "Poisson's ratio." + by_region);
  parameters.declare_assignments(
      "Material/Fracture energy", "", "N/mm", Range::positive(), of_space,
      "The critical energy release rate Gc without hydrogen; 1 N/mm is "
      "1 kJ/m^2. The Toughness may take its place. May differ by region, as in '2.7; weld: 1.8'.");
  parameters.declare_usual_range("Material/Fracture energy", 1e-4, 2e3);
  declare_data_sheet(parameters);
  parameters.declare_assignments("Material/Length scale", "", "mm", Range::positive(), no_variables,
                                 "The length l over which a crack is smeared. With E and Gc it "
                                 "sets the strength. Fracture/Strength may take its place." +
                                     by_region);
  parameters.declare_usual_range("Material/Length scale", 1e-4, infinity);
  for (const std::string name : {"Young modulus", "Poisson ratio", "Fracture energy"})
    parameters.allow_field("Material/" + name, local_temperature);

  Registry<CrackModel>::declare_choice(parameters, "Fracture/Model", "AT2",
                                       "The phase field model. 'none': nothing breaks.");
  parameters.add_choice("Fracture/Model", "none");
  parameters.declare_number(
      "Mesh refinement/Cells per length scale", "automatic", "", Range::closed(0.25, 1024),
      "The length scale over the size of cells along a crack, which may be 5% larger. The other "
      "criteria tighten with it. Automatic is 4 at degree 2, 12 at degree 1.");
}

void declare_temperature(Parameters &parameters) {
  parameters.declare_assignments(
      "Temperature", "300", "K", Range::positive(), of_space_and_time,
      "A formula of t gives a schedule. It may vary in space, and differ by region, as in '293; "
      "weld: 1700'. With a Heat/Conductivity, it is the value at t = 0.");
  parameters.declare_usual_range("Temperature", 100, 2000);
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
