#include <embrittle/base/errors.h>
#include <embrittle/geometry/geometry.h>

#include "base/compatibility.h"
#include "mesh_files/hypercube_mesh.h"
#include "quadratic_cell.h"

#include <deal.II/grid/tria_description.h>

namespace Embrittle {
namespace {

template <int dim>
class MeshFile : public Geometry<dim> {
  static constexpr const char *path = "Geometry/File/Name";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_files(path, "A Gmsh .msh or .geo file, or an Abaqus .inp file.");
    parameters.declare_text(
        "Geometry/File/Length unit", "mm",
        "What the file's coordinates are in: a unit such as m or in, or a length.");
    parameters.declare_choice("Geometry/File/Unmatched ties", {"refuse", "ignore"},
                              "What to do with a *Tie between surfaces whose nodes do not match. "
                              "'ignore' leaves them apart, with a warning.");
  }

  explicit MeshFile(const Parameters &parameters)
      : parameters(parameters),
        ignores_ties(parameters.choice("Geometry/File/Unmatched ties") == "ignore") {
    const auto files = parameters.files(path);
    if (files.size() != 1)
      parameters.fail(path, "give the name of one mesh file.");
    file = files[0];
    if (!std::filesystem::is_regular_file(file))
      parameters.fail(path, "there is no file '" + file.string() +
                                "'. The path starts from the file that gives it.");
    if (!is_among(comparable(file.extension().string()), {".msh", ".geo", ".inp"}))
      parameters.fail(path,
                      "'" + file.string() + "' is not a .msh, .geo or .inp file. Convert it.");

    const std::string unit = parameters.text("Geometry/File/Length unit");
    const bool is_symbol =
        unit.find_first_of("0123456789") == unit.npos && !parameters.is_constant(unit);
    scale = parameters
                .parse("Geometry/File/Length unit", (is_symbol ? "1 " : "") + unit, "mm",
                       Range::positive())
                .at_time(0);
  }

  MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    // One rank reads, since Gmsh need not mesh a script alike on all.
    HypercubeMesh<dim> source;
    std::vector<std::string> warnings, notes;
    MPI_Comm communicator = Compatibility::communicator_of(mesh);
    on_first_rank(communicator, [&] {
      const ImportedMesh imported = read();
      source = make_hypercubes<dim>(imported);
      warnings = imported.warnings;
      notes = imported.notes;
    });
    source = dealii::Utilities::MPI::broadcast(communicator, source, 0);
    for (const std::string &warning : dealii::Utilities::MPI::broadcast(communicator, warnings, 0))
      parameters.warn(path, warning);
    for (const std::string &note : dealii::Utilities::MPI::broadcast(communicator, notes, 0))
      parameters.note(path, note);

    MeshNames<dim> names;
    std::vector<dealii::CellData<dim>> cells(source.cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c) {
      std::copy(source.cells[c].begin(), source.cells[c].end(), cells[c].vertices.begin());
      cells[c].material_id = source.cell_names[c];
      for (const std::string &name : source.name_combinations[source.cell_names[c]])
        names.regions[name].insert(source.cell_names[c]);
    }
    mesh.create_triangulation(source.vertices, cells, dealii::SubCellData());

    for (const auto &face : mesh.active_face_iterators()) {
      std::set<unsigned int> corners;
      for (const unsigned int v : face->vertex_indices())
        corners.insert(face->vertex_index(v));
      if (!face->at_boundary())
        continue;
      const unsigned int id = source.face_names.at(corners);
      face->set_boundary_id(id);
      for (const std::string &name : source.name_combinations[id])
        names.boundaries[name].insert(id);
    }
    names.points = source.points;
    names.parts = source.parts;
    names.caveats = source.caveats;
    for (const std::string &name : source.empty_sets)
      if (names.boundaries.count(name) + names.regions.count(name) + names.points.count(name) == 0)
        names.regions[name] = {};
    curve_cells(source, mesh);
    return names;
  }

private:
  const Parameters &parameters;
  const bool ignores_ties;
  std::filesystem::path file;
  double scale;

  ImportedMesh read() const {
    ImportedMesh imported = comparable(file.extension().string()) == ".inp"
                                ? read_abaqus_mesh(file)
                                : read_gmsh_mesh(file, dim);
    clean_and_check<dim>(imported, file);
    for (auto &node : imported.nodes)
      node *= scale;
    for (const std::string &tie : imported.unmatched_ties) {
      if (!ignores_ties)
        throw InputError(tie + ". Mesh them alike, or merge the parts. To go on without the tie, " +
                         "set Geometry/File/Unmatched ties = ignore.");
      imported.warnings.push_back(tie + ", so they stay apart.");
    }
    compare_kinematics(imported);
    return imported;
  }

  void compare_kinematics(ImportedMesh &imported) const {
    const std::string chosen = parameters.choice("Dimension");
    if (dim == 3 || imported.kinematics.empty() || imported.kinematics.count(chosen) > 0)
      return;
    // Mesh generators write plane elements for any 2D mesh.
    (imported.kinematics.count("axisymmetric") > 0 ? imported.warnings : imported.notes)
        .push_back("its elements are " + *imported.kinematics.begin() + ", but the Dimension is " +
                   chosen + ", and that counts.");
  }

  static void curve_cells(const HypercubeMesh<dim> &source, dealii::Triangulation<dim> &mesh) {
    for (const auto &cell : mesh.cell_iterators()) {
      std::array<dealii::Point<dim>, 1U << dim> corners;
      std::vector<typename QuadraticCell<dim>::Edge> edges;
      for (const unsigned int v : cell->vertex_indices()) {
        corners[v] = cell->vertex(v);
        for (unsigned int d = 0; d < dim; ++d) {
          const unsigned int a = cell->vertex_index(v), b = cell->vertex_index(v | (1U << d));
          if (const auto bulge = source.bulges.find(edge_key(a, b)); bulge != source.bulges.end())
            edges.push_back({v, d, bulge->second});
        }
      }
      if (edges.empty())
        continue;
      cell->set_all_manifold_ids(cell->index());
      mesh.set_manifold(cell->index(), QuadraticCell<dim>(corners, edges));
    }
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Geometry, MeshFile, "file",
                            "a mesh from Gmsh or Abaqus, whose physical groups, sets and surfaces "
                            "become boundaries and regions.")
} // namespace
} // namespace Embrittle
