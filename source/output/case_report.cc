#include "case_report.h"

#include <embrittle/discretization/places.h>
#include <embrittle/problems/material.h>

#include "base/version.h"
#include "vtu_output.h"

namespace Embrittle {

template <int dim>
std::string describe_case(const Problems<dim> &problems) {
  const Parameters &parameters = problems.parameters;
  const Specimen<dim> &specimen = problems.specimen;
  std::vector<std::string> extents, fields;
  for (unsigned int d = 0; d < dim; ++d)
    extents.push_back(format_number(specimen.bounds.side_length(d)));
  if (problems.elasticity().is_active())
    fields.emplace_back("displacement");
  if (problems.phase_field().is_active())
    fields.push_back("phase field (" + parameters.choice("Fracture/Model") + ")");
  if (problems.diffusion().is_active())
    fields.emplace_back("hydrogen");
  for (const auto &[name, problem] : problems.coupled)
    if (problem->n_components() > 0)
      fields.push_back(name);
  if (specimen.thickness != 1)
    extents.push_back(format_number(specimen.thickness));
  std::vector<std::string> planes;
  for (const auto &plane : specimen.symmetry_planes)
    planes.push_back("'" + plane.place.name + "'");
  const unsigned int n_ranks = dealii::Utilities::MPI::n_mpi_processes(specimen.communicator);

  std::ostringstream text;
  text << "embrittle " << version() << " on " << n_ranks << (n_ranks == 1 ? " rank" : " ranks")
       << "\nSpecimen:   " << parameters.choice("Geometry/Model") << ", "
       << parameters.choice("Dimension") << ", " << join(extents, " x ") << " mm"
       << (planes.empty() ? "" : ", and its images in " + join(planes, " and "))
       << "\nFields:     " << (fields.empty() ? "none" : join(fields))
       << "\nFirst mesh: " << specimen.mesh.n_global_active_cells() << " cells of degree "
       << problems.discretization.degree << ", " << problems.n_dofs() << " unknowns";
  return text.str();
}

template <int dim>
std::string inspect_mesh(const Problems<dim> &problems, const std::filesystem::path &folder) {
  const Specimen<dim> &specimen = problems.specimen;
  const Discretization<dim> &discretization = problems.discretization;
  const bool is_solid = !specimen.is_per_thickness();
  VtuOutput<dim> output(discretization);
  output.add_nodal("phase_field", problems.phase_field().field);
  std::ostringstream text;

  text << "Boundaries:";
  const SurfaceIntegrator<dim> surface(discretization);
  for (const std::string &name : specimen.boundary_names()) {
    const Place<dim> place = specimen.place("", name);
    output.add_nodal("boundary " + name, nodes_in(discretization, place));
    text << "\n  " << name << ": ";
    if (place.kind == Place<dim>::Kind::points)
      text << place.points.size() << (place.points.size() == 1 ? " point" : " points");
    else
      text << format_number(surface.area(faces_in(discretization, place)), 7)
           << (is_solid ? " mm^2" : " mm") << (place.parts ? ", and further nodes" : "");
  }

  text << "\nRegions:";
  std::vector<std::string> regions = specimen.region_names();
  regions.insert(regions.begin(), "all");
  for (const std::string &name : regions) {
    CellNodeVector marks;
    for (const bool is_inside : cells_in(discretization, specimen.region("", name)))
      marks.insert(marks.end(), discretization.per_cell, is_inside ? 1 : 0);
    output.add_by_cell("region " + name, marks);
    text << "\n  " << name << ": " << format_number(discretization.integral_by_cell(marks), 7)
         << (is_solid ? " mm^3" : " mm^2");
  }

  // The costs per unknown and per rank are those of doc/performance.md, rounded up.
  const double per_unknown = dim == 2 ? 1e-3 : 3e-3;
  const double idle = 200. * dealii::Utilities::MPI::n_mpi_processes(specimen.communicator);
  const double n_dofs = problems.n_dofs();
  text << "\nMemory:     about " << std::lround(idle + per_unknown * n_dofs) << " MB at the start";
  if (problems.phase_field().is_active()) {
    const double cell = crack_cell_size(problems.parameters);
    const double layers = 6 * shortest_length_scale(problems.parameters) / cell;
    const double crack_cells =
        layers * specimen.bounds.volume() / specimen.longest_extent() / std::pow(cell, dim - 1);
    const double crack_dofs = crack_cells * n_dofs / specimen.mesh.n_global_active_cells();
    text << ", and " << std::lround(idle + per_unknown * (n_dofs + crack_dofs))
         << " MB with a crack right across";
  }
  output.write(folder, "mesh", 1);
  text << "\nThe mesh is in " << (folder / "mesh.pvtu").string() << ", for ParaView.";
  return text.str();
}

template std::string describe_case(const Problems<2> &);
template std::string describe_case(const Problems<3> &);
template std::string inspect_mesh(const Problems<2> &, const std::filesystem::path &);
template std::string inspect_mesh(const Problems<3> &, const std::filesystem::path &);
} // namespace Embrittle
