#include <embrittle/base/text.h>

#include "abaqus_keywords.h"
#include "abaqus_model.h"
#include "mesh_topology.h"

#include <deal.II/physics/transformations.h>

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
using boost::to_lower_copy;

/// Puts the instances of a deck together, and gives their sets the names that a case uses.
class AbaqusReader {
  using Blocks = std::vector<const AbaqusBlock *>;
  using Kind = AbaqusModel::Kind;
  using NodeSet = ImportedMesh::NodeSet;

public:
  ImportedMesh read(const std::filesystem::path &file) {
    const std::vector<AbaqusBlock> deck = read_abaqus_deck(file);
    assemble(deck);
    for (const ImportedMesh::Element &element : mesh.elements)
      dimension = std::max(dimension, element.shape->dimension);
    warn_of_stiffeners();
    for (const Kind kind : {Kind::node, Kind::element, Kind::surface})
      for (const auto &entry : model.sets[kind])
        publish(kind, entry.second);
    remark_on_names();
    const auto is_lower = [&](const auto &element) { return element.shape->dimension < dimension; };
    mesh.elements.erase(std::remove_if(mesh.elements.begin(), mesh.elements.end(), is_lower),
                        mesh.elements.end());
    join_ties();
    remark_on_keywords(deck, mesh);
    return std::move(mesh);
  }

private:
  AbaqusModel model;
  ImportedMesh &mesh = model.mesh;
  unsigned int dimension = 2;
  std::map<std::string, ImportedMesh::Names> instances_by_name; ///< as "Instance.Set"
  ImportedMesh::Names hidden_names;

  void assemble(const std::vector<AbaqusBlock> &deck) {
    std::vector<const AbaqusBlock *> open; // *Part, *Assembly and *Instance
    std::map<std::string, Blocks> parts;
    Blocks current, outer;
    for (const AbaqusBlock &block : deck) {
      const std::string &keyword = block.keyword;
      if (keyword == "part" || keyword == "instance" || keyword == "assembly") {
        open.push_back(&block);
      } else if (!open.empty() && keyword == "end" + open.back()->keyword) {
        if (keyword == "endpart")
          parts[to_lower_copy(open.back()->require("name"))] = current;
        else if (keyword == "endinstance")
          add_instance(*open.back(), parts, current);
        current.clear();
        open.pop_back();
      } else if (keyword == "userelement") {
        model.user_elements[to_lower_copy(block.require("type"))] = &block;
      } else {
        (open.empty() || open.back()->keyword == "assembly" ? outer : current).push_back(&block);
      }
    }
    if (!open.empty())
      open.back()->head.fail(
          "this block is never ended, so the file is cut short. Write it again.");
    model.add_blocks(outer, "");
  }

  void add_instance(const AbaqusBlock &head, const std::map<std::string, Blocks> &parts,
                    const Blocks &own_blocks) {
    const auto part = parts.find(to_lower_copy(head.require("part")));
    if (part == parts.end())
      head.head.fail("there is no part '" + head.require("part") + "' above. Check its name.");
    Blocks blocks = part->second;
    blocks.insert(blocks.end(), own_blocks.begin(), own_blocks.end());
    const std::size_t first_node = mesh.nodes.size();
    const std::string scope = to_lower_copy(head.require("name"));
    if (!model.instance_names.emplace(scope, head.require("name")).second)
      head.head.fail("an instance above has this name too. Rename one.");
    model.add_blocks(blocks, scope);

    // A translation, then a rotation about the axis through two points.
    for (const AbaqusBlock::Line &line : head.lines) {
      std::vector<double> v;
      for (const std::string &field : line.fields())
        v.push_back(line.real(field));
      const bool is_rotation = v.size() > 3;
      v.resize(7);
      const dealii::Point<3> a(v[0], v[1], v[2]), b(v[3], v[4], v[5]);
      for (auto x = mesh.nodes.begin() + first_node; x != mesh.nodes.end(); ++x)
        if (!is_rotation)
          *x += a;
        else if (a != b)
          *x = a + dealii::Physics::Transformations::Rotations::rotation_matrix_3d(
                       (b - a) / a.distance(b), v[6] * dealii::numbers::PI / 180) *
                       (*x - a);
    }
  }

  void warn_of_stiffeners() {
    for (const auto &[scope, block] : model.sections) {
      const auto set =
          model.sets[Kind::element].find({scope, to_lower_copy(block->options.at("elset"))});
      if (set != model.sets[Kind::element].end() &&
          std::any_of(
              set->second.members.begin(), set->second.members.end(),
              [&](const unsigned int e) { return mesh.elements[e].shape->dimension < dimension; }))
        mesh.warnings.push_back(block->head.place() +
                                ": the bars or shells of this section carry " +
                                "no load here, and only name boundaries. Mesh them as solids.");
    }
  }

  /// The assembly's own sets hide an instance's of the same name. Its regions stay in view unless
  /// the assembly has elements of that name too.
  bool is_hidden(const Kind kind, const std::string &name) const {
    const auto is_in_assembly = [&](const Kind other) {
      return model.sets[other].count({"", to_lower_copy(name)}) > 0;
    };
    return is_in_assembly(Kind::element) ||
           (kind != Kind::element && (is_in_assembly(Kind::node) || is_in_assembly(Kind::surface)));
  }

  ImportedMesh::Names public_names(const Kind kind, const AbaqusModel::Set &set) {
    if (set.name[0] == '_' && !boost::icontains(set.name, "picked"))
      return {}; // a helper of Abaqus/CAE
    if (set.scope.empty())
      return {set.name};
    const std::string full = model.instance_names[set.scope] + "." + set.name;
    if (is_hidden(kind, set.name)) {
      hidden_names.insert(full);
      return {full};
    }
    instances_by_name[set.name].insert(full);
    return {set.name, full};
  }

  void publish(const Kind kind, const AbaqusModel::Set &set) {
    for (const std::string &name : public_names(kind, set)) {
      if (!set.fault.empty()) {
        mesh.caveats[name] = set.fault;
        continue;
      }
      if (set.members.empty() && set.faces.empty())
        mesh.empty_sets.insert(name);
      for (const NodeSet &face : set.faces)
        mesh.face_names[face].insert(name);
      for (const unsigned int member : set.members)
        if (kind != Kind::element) {
          mesh.node_sets[name].insert(member);
        } else if (ImportedMesh::Element &element = mesh.elements[member];
                   element.shape->dimension == dimension) {
          element.regions.insert(name);
        } else {
          mesh.face_names[nodes_of(element)].insert(name);
        }
    }
  }

  void remark_on_names() {
    for (const auto &[bare, owners] : instances_by_name)
      if (owners.size() > 1)
        mesh.caveats.emplace(bare, "stands for " + join({owners.begin(), owners.end()}, " and ") +
                                       " together. Name one of these if you mean only that.");
    if (!hidden_names.empty())
      mesh.notes.push_back("a bare name means the assembly's set, where it has one, and not " +
                           join({hidden_names.begin(), hidden_names.end()}) + ".");
  }

  void join_ties() {
    if (model.ties.empty())
      return;
    const MeshTopology topology(mesh);
    std::vector<std::array<unsigned int, 2>> pairs;
    for (const auto &tie : model.ties)
      for (const AbaqusBlock::Line &line : tie.second->lines) {
        const AbaqusBlock &block = *tie.second;
        const auto names = line.fields();
        if (names.size() != 2)
          line.fail("a tie needs the names of two surfaces. Give them.");
        const auto faces_of = [&](const std::string &name) {
          const auto &surface = model.find_set(Kind::surface, tie.first, name, line);
          return surface.faces.empty() ? topology.surface_within(surface.members) : surface.faces;
        };
        const double gap = block.has("positiontolerance")
                               ? block.head.real(block.require("positiontolerance"))
                               : 0;
        const auto matches = match_surfaces(mesh, faces_of(names[0]), faces_of(names[1]), gap);
        if (matches && !block.has("tiednset") && !block.has("cyclicsymmetry"))
          pairs.insert(pairs.end(), matches->begin(), matches->end());
        else
          mesh.unmatched_ties.push_back(line.place() + ": the *Tie of '" + names[0] + "' to '" +
                                        names[1] +
                                        "' is not between two surfaces whose nodes match");
      }
    merge_nodes(mesh, pairs);
  }
};
} // namespace

ImportedMesh read_abaqus_mesh(const std::filesystem::path &file) {
  return AbaqusReader().read(file);
}

} // namespace Embrittle
