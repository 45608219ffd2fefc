#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "gmsh_session.h"
#include "imported_mesh.h"

#ifdef EMBRITTLE_WITH_GMSH

#include "input/encoding.h"

#include <boost/algorithm/string.hpp>

#include <gmsh.h>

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
    if (++number == 1 && !boost::starts_with(line, "$MeshFormat") &&
        !boost::starts_with(line, "$Comments"))
      break;
    line = trim(line);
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

double gmsh_option(const std::string &name) {
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

class GmshModel {
public:
  /// Of a script, it takes what Gmsh would save.
  GmshModel(std::filesystem::path file, const bool is_script) : file(std::move(file)) {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates, unused;
    gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
    const double scale = is_script ? gmsh_option("Mesh.ScalingFactor") : 1;
    for (std::size_t i = 0; i < tags.size(); ++i) {
      node_numbers[tags[i]] = i;
      mesh.nodes.emplace_back(coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]);
      mesh.nodes.back() *= scale;
    }
    gmsh::vectorpair entities, bodies;
    gmsh::model::getEntities(entities);
    gmsh::model::getPhysicalGroups(bodies, static_cast<int>(top_dimension));
    const bool needs_group = is_script && !bodies.empty() && gmsh_option("Mesh.SaveAll") == 0;
    std::sort(entities.rbegin(), entities.rend());
    std::vector<std::string> left_out;
    for (const auto &[dimension, tag] : entities)
      if (const auto names = names_of(dimension, tag);
          needs_group && names.empty() && dimension == static_cast<int>(top_dimension))
        left_out.insert(left_out.begin(), std::to_string(tag));
      else
        add_entity(dimension, tag, names);
    if (!left_out.empty())
      mesh.notes.push_back(
          "as in a mesh that Gmsh saves, what is in no physical group is left out: " +
          std::string(top_dimension == 2 ? "surface " : "volume ") + join(left_out) + ".");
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

  std::map<std::string, unsigned int> numbered_groups; ///< the first dimension to have the number

  ImportedMesh::Names names_of(const unsigned int dimension, const int tag) {
    ImportedMesh::Names names;
    std::vector<int> groups;
    gmsh::model::getPhysicalGroupsForEntity(dimension, tag, groups);
    for (const int group : groups) {
      std::string name;
      gmsh::model::getPhysicalName(dimension, std::abs(group), name);
      if (!name.empty()) {
        names.insert(decode_text(name));
        continue;
      }
      // Groups of different dimensions may have the same number by chance.
      name = std::to_string(std::abs(group));
      const bool is_taken = dimension < top_dimension &&
                            numbered_groups.emplace(name, dimension).first->second != dimension;
      names.insert((!is_taken ? "" : dimension == 0 ? "point " : "curve ") + name);
    }
    return names;
  }

  void add_entity(const unsigned int dimension, const int tag, const ImportedMesh::Names &names) {
    std::vector<int> types;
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
      for (const std::string &name :
           dimension + 1 < top_dimension ? names : ImportedMesh::Names()) {
        mesh.node_sets[name].insert(nodes.begin(), nodes.end());
        auto &edges = mesh.set_edges[name];
        if (dimension == 1)
          edges.insert({nodes[0], nodes[1]});
      }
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
            mesh.middle_nodes[edge_key(nodes[a], nodes[b])] = nodes[k];
        }
      nodes.resize(n_corners);
      mesh.elements.push_back({shape, nodes, label, names});
    }
  }
};
} // namespace

ImportedMesh read_gmsh_mesh(const std::filesystem::path &file, const unsigned int dimension) {
  const bool is_script = comparable(file.extension().string()) == ".geo";
  GmshSession session;
  if (is_script) {
    session.run_script(file);
    if (GmshModel::highest_dimension().value_or(0) < dimension)
      session.generate(file, dimension);
  } else {
    check_msh_sections(file);
    session.open_mesh(file);
  }
  return GmshModel(file, is_script).mesh;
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
