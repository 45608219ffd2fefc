#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/mesh_files/imported_mesh.h>

#if defined(DEAL_II_GMSH_WITH_API) && __has_include(<gmsh.h>) && !defined(EMBRITTLE_WITHOUT_GMSH)

#include <embrittle/input/encoding.h>

#include <boost/algorithm/string.hpp>

#include <gmsh.h>
#include <unistd.h>

#include <fstream>

namespace Embrittle {
namespace {

/// Gmsh takes a file without its header for a script, and may crash on one that is cut short.
void check_msh_sections(const std::filesystem::path &file) {
  std::ifstream stream(file, std::ios::binary);
  std::string open;
  std::set<std::string> closed;
  unsigned int number = 0, opened_at = 0;
  for (std::string line; std::getline(stream, line);) {
    line = trim(line);
    if (++number == 1 && line != "$MeshFormat" && line != "$Comments")
      break;
    if (open.empty() && boost::starts_with(line, "$")) {
      open = line.substr(1);
      opened_at = number;
    } else if (!open.empty() && boost::ends_with(line, "$End" + open)) {
      closed.insert(std::exchange(open, ""));
    }
  }
  if (!open.empty())
    throw InputError(file.string() + ", line " + std::to_string(opened_at) + ": the section $" +
                     open + " never ends, so the file is cut short. Write it again.");
  if (closed.count("MeshFormat") == 0)
    throw InputError(file.string() + ", line 1: a .msh file starts with $MeshFormat. Have Gmsh " +
                     "write it again, in format 2.2 or 4.1.");
  if (closed.count("Elements") == 0)
    throw InputError(file.string() + ": there is no section $Elements, so the file is cut short " +
                     "or was saved before meshing. Write it again.");
}

class GmshSession {
public:
  GmshSession() {
    // Never finalised: some builds of Gmsh would end MPI with it.
    static const bool is_initialised = (gmsh::initialize(0, nullptr, false), true);
    static_cast<void>(is_initialised);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::clear();
    gmsh::logger::start();
  }
  GmshSession(const GmshSession &) = delete;
  GmshSession &operator=(const GmshSession &) = delete;
  ~GmshSession() {
    gmsh::logger::stop();
    gmsh::clear();
  }

  /// Gmsh reports errors in its log, and by exceptions whose type depends on its version.
  static void attempt(const std::filesystem::path &file, const std::function<void()> &action) {
    std::string error;
    try {
      action();
    } catch (...) {
      error = "an error";
    }
    std::vector<std::string> log;
    gmsh::logger::get(log);
    for (auto line = log.rbegin(); line != log.rend(); ++line)
      if (boost::starts_with(*line, "Error"))
        error = trim(line->substr(line->find(':') + 1));
    if (!error.empty())
      throw InputError(file.string() + ": Gmsh reports: " + error + ". Mend the file in Gmsh.");
  }
};

class GmshModel {
public:
  explicit GmshModel(std::filesystem::path file) : file(std::move(file)) {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates, unused;
    gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      node_numbers[tags[i]] = i;
      mesh.nodes.emplace_back(coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]);
    }
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities);
    std::sort(entities.rbegin(), entities.rend());
    for (const auto &[dimension, tag] : entities)
      add_entity(dimension, tag);
  }

  static std::optional<unsigned int> highest_dimension() {
    for (int dimension = 3; dimension >= 2; --dimension) {
      std::vector<int> types;
      gmsh::model::mesh::getElementTypes(types, dimension);
      if (!types.empty())
        return dimension;
    }
    return std::nullopt;
  }

  ImportedMesh mesh;

private:
  std::filesystem::path file;
  std::unordered_map<std::size_t, unsigned int> node_numbers;
  const unsigned int top_dimension = highest_dimension().value_or(2);

  void add_entity(const unsigned int dimension, const int tag) {
    ImportedMesh::Names names;
    std::vector<int> groups, types;
    gmsh::model::getPhysicalGroupsForEntity(dimension, tag, groups);
    for (const int group : groups) {
      std::string name;
      gmsh::model::getPhysicalName(dimension, std::abs(group), name);
      names.insert(name.empty() ? std::to_string(std::abs(group)) : decode_text(name));
    }
    std::vector<std::vector<std::size_t>> element_tags, node_tags;
    gmsh::model::mesh::getElements(types, element_tags, node_tags, dimension, tag);
    for (std::size_t t = 0; t < types.size(); ++t)
      add_elements(dimension, types[t], element_tags[t], node_tags[t], names);
  }

  void add_elements(const unsigned int dimension, const int type,
                    const std::vector<std::size_t> &element_tags,
                    const std::vector<std::size_t> &node_tags, const ImportedMesh::Names &names) {
    std::string type_name;
    int type_dimension = 0, order = 0, n_nodes = 0, n_corners = 0;
    std::vector<double> local;
    gmsh::model::mesh::getElementProperties(type, type_name, type_dimension, order, n_nodes, local,
                                            n_corners);
    const Shape *shape = Shape::find(dimension, n_corners);
    for (std::size_t e = 0; e < element_tags.size(); ++e) {
      std::vector<unsigned int> nodes(n_nodes);
      for (int k = 0; k < n_nodes; ++k)
        nodes[k] = node_numbers.at(node_tags[e * n_nodes + k]);
      if (dimension + 1 == top_dimension && !names.empty())
        mesh.face_names[{nodes.begin(), nodes.begin() + n_corners}].insert(names.begin(),
                                                                           names.end());
      for (const std::string &name : dimension + 1 < top_dimension ? names : ImportedMesh::Names())
        mesh.node_sets[name].insert(nodes.begin(), nodes.end());
      if (dimension != top_dimension)
        continue;

      const std::string label = file.string() + ": element " + std::to_string(element_tags[e]);
      if (shape == nullptr || order > 2)
        throw InputError(label + " is of the unsupported type '" + type_name +
                         "'. Use triangles, " +
                         "quadrilaterals, tetrahedra, prisms or hexahedra, of order 1 or 2.");
      for (const auto &[a, b] : shape->edges)
        for (int k = n_corners; k < n_nodes; ++k) {
          double distance = 0;
          for (unsigned int d = 0; d < dimension; ++d)
            distance += std::abs(local[a * dimension + d] + local[b * dimension + d] -
                                 2 * local[k * dimension + d]);
          if (distance < 1e-9)
            mesh.add_middle_node(nodes[a], nodes[b], nodes[k]);
        }
      nodes.resize(n_corners);
      mesh.elements.push_back({shape, nodes, label, names});
    }
  }
};
} // namespace

ImportedMesh read_gmsh_mesh(const std::filesystem::path &file, const unsigned int dimension) {
  const bool is_script = comparable(file.extension().string()) == ".geo";
  if (!is_script)
    check_msh_sections(file);
  const GmshSession session;
  GmshSession::attempt(file, [&] {
    gmsh::open(file);
    if (is_script && GmshModel::highest_dimension().value_or(0) < dimension)
      gmsh::model::mesh::generate(static_cast<int>(dimension));
  });
  return GmshModel(file).mesh;
}

} // namespace Embrittle

#else

namespace Embrittle {
ImportedMesh read_gmsh_mesh(const std::filesystem::path &file, unsigned int /*dimension*/) {
  throw InputError(
      file.string() + ": this program was built without the Gmsh library. Build it " +
      "on a deal.II that has Gmsh, or have Gmsh export the mesh as an Abaqus .inp file.");
}
} // namespace Embrittle

#endif
