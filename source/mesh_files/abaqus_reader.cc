#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/mesh_files/imported_mesh.h>

#include "abaqus_deck.h"

#include <deal.II/physics/transformations.h>

#include <boost/algorithm/string.hpp>

#include <regex>

namespace Embrittle {
namespace {

class AbaqusReader {
  using Line = AbaqusBlock::Line;
  using Blocks = std::vector<const AbaqusBlock *>;

public:
  ImportedMesh read(const std::filesystem::path &file) {
    const std::vector<AbaqusBlock> deck = read_abaqus_deck(file);
    std::vector<const AbaqusBlock *> open; // *Part, *Assembly and *Instance
    std::map<std::string, Blocks> parts;
    Blocks current, model;
    for (const AbaqusBlock &block : deck) {
      const std::string &keyword = block.keyword;
      if (keyword == "part" || keyword == "instance" || keyword == "assembly") {
        open.push_back(&block);
      } else if (!open.empty() && keyword == "end" + open.back()->keyword) {
        if (keyword == "endpart")
          parts[folded(open.back()->require("name"))] = current;
        else if (keyword == "endinstance")
          add_instance(*open.back(), parts, current);
        current.clear();
        open.pop_back();
      } else if (keyword == "userelement") {
        user_elements[folded(block.require("type"))] = &block;
      } else {
        (open.empty() || open.back()->keyword == "assembly" ? model : current).push_back(&block);
      }
    }
    if (!open.empty())
      open.back()->head.fail(
          "this block is never ended, so the file is cut short. Write it again.");
    add_blocks(model, "");
    name_parts();
    return mesh;
  }

private:
  enum Entity { node, element };

  /// What an instance defines, or the model itself under the empty name.
  struct Scope {
    std::string name;
    std::array<std::map<long, unsigned int>, 2> by_label;
  };
  struct Set {
    std::string scope, name;
    std::set<unsigned int> members;
  };

  ImportedMesh mesh;
  std::map<std::string, Scope> scopes;
  std::array<std::map<std::string, Set>, 2> sets; ///< by "scope.name"
  std::map<std::string, const AbaqusBlock *> user_elements;

  static std::string folded(const std::string &name) { return boost::to_lower_copy(name); }

  void add_instance(const AbaqusBlock &head, const std::map<std::string, Blocks> &parts,
                    const Blocks &own_blocks) {
    const auto part = parts.find(folded(head.require("part")));
    if (part == parts.end())
      head.head.fail("there is no part '" + head.require("part") + "' above. Check its name.");
    Blocks blocks = part->second;
    blocks.insert(blocks.end(), own_blocks.begin(), own_blocks.end());
    const std::size_t first_node = mesh.nodes.size();
    scopes[folded(head.require("name"))].name = head.require("name");
    add_blocks(blocks, folded(head.require("name")));

    // A translation, then a rotation about the axis through two points.
    for (const Line &line : head.lines) {
      std::vector<double> v;
      for (const std::string &field : line.fields())
        v.push_back(line.real(field));
      const bool is_rotation = v.size() == 7;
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

  void add_blocks(const Blocks &blocks, const std::string &scope) {
    for (const AbaqusBlock *block : blocks)
      if (block->keyword == "node")
        add_nodes(*block, scope);
    for (const AbaqusBlock *block : blocks)
      if (block->keyword == "element")
        add_elements(*block, scope);
    const std::set<std::string> generators = {"ngen",  "nfill",  "ncopy", "nmap",
                                              "elgen", "elcopy", "system"};
    for (const AbaqusBlock *block : blocks)
      if (block->keyword == "nset" || block->keyword == "elset")
        add_set(*block, scope);
      else if (block->keyword == "surface")
        add_surface(*block, scope);
      else if (generators.count(block->keyword) > 0 && !block->lines.empty())
        block->head.fail("this keyword makes or moves nodes or elements, which is not supported. "
                         "Have Abaqus/CAE write the mesh out in full.");
  }

  Set &set_named(const Entity entity, const std::string &scope, const std::string &name) {
    return sets[entity].try_emplace(scope + "." + folded(name), Set{scope, name, {}}).first->second;
  }

  void add_nodes(const AbaqusBlock &block, const std::string &scope) {
    if (block.has("system") && folded(block.options.at("system")) != "r")
      block.head.fail("only rectangular coordinates are supported. Write the nodes in those.");
    for (const Line &line : block.lines) {
      const auto fields = line.fields();
      if (fields.size() < 3)
        line.fail("a node needs a label and two or three coordinates. The file may be cut short.");
      if (!scopes[scope].by_label[node].emplace(line.integer(fields[0]), mesh.nodes.size()).second)
        line.fail("node " + fields[0] + " is defined twice. Give each node its own label.");
      if (block.has("nset"))
        set_named(node, scope, block.require("nset")).members.insert(mesh.nodes.size());
      mesh.nodes.emplace_back(line.real(fields[1]), line.real(fields[2]),
                              fields.size() > 3 ? line.real(fields[3]) : 0);
    }
  }

  /// The shape, and the number of nodes.
  std::pair<const Shape *, unsigned int> element_type(const AbaqusBlock &block) const {
    static const std::regex solid("(cpeg?|cps|cg?ax|dc2d|dcax|d?c(3)d)(\\d\\d?)[a-z]*");
    const std::string type = folded(block.require("type"));
    unsigned int dimension = 0, n_nodes = 0;
    if (std::smatch match; std::regex_match(type, match, solid)) {
      dimension = match[2].matched ? 3 : 2;
      n_nodes = std::stoi(match[3]);
    } else if (user_elements.count(type) > 0) {
      const AbaqusBlock &definition = *user_elements.at(type);
      dimension = definition.head.integer(definition.require("coordinates"));
      n_nodes = definition.head.integer(definition.require("nodes"));
    }
    for (unsigned int n_corners = 3; n_corners <= 8; ++n_corners)
      if (const Shape *shape = Shape::find(dimension, n_corners);
          shape != nullptr && (n_nodes == n_corners || n_nodes == n_corners + shape->edges.size() ||
                               (shape->is_hypercube() && n_nodes == std::pow(3, dimension))))
        return {shape, n_nodes};
    block.head.fail("the element type '" + block.require("type") + "' is unknown. Use solid " +
                    "elements, such as CPE4, CPS6, CAX8R, C3D10 or C3D20, and remove the others.");
  }

  void add_elements(const AbaqusBlock &block, const std::string &scope) {
    const auto [shape, n_nodes] = element_type(block);
    std::vector<std::string> fields;
    for (const Line &line : block.lines) {
      const auto more = line.fields();
      fields.insert(fields.end(), more.begin(), more.end());
      if (fields.size() <= n_nodes && &line != &block.lines.back() &&
          (line.text.back() == ',' || more.size() >= 8))
        continue;
      if (fields.size() != n_nodes + 1)
        line.fail("this element needs a label and " + std::to_string(n_nodes) + " nodes, but has " +
                  std::to_string(fields.size()) + " entries. The file may be cut short.");
      std::vector<unsigned int> nodes;
      for (unsigned int i = 1; i <= n_nodes; ++i)
        nodes.push_back(find_label(node, scope, line.integer(fields[i]), line));
      for (unsigned int e = 0; n_nodes > shape->n_corners && e < shape->edges.size(); ++e)
        mesh.add_middle_node(nodes[shape->edges[e][0]], nodes[shape->edges[e][1]],
                             nodes[shape->n_corners + e]);
      nodes.resize(shape->n_corners);
      scopes[scope].by_label[element][line.integer(fields[0])] = mesh.elements.size();
      if (block.has("elset"))
        set_named(element, scope, block.require("elset")).members.insert(mesh.elements.size());
      mesh.elements.push_back({shape, nodes, line.place() + ": element " + fields[0], {}});
      fields.clear();
    }
  }

  unsigned int find_label(const Entity entity, const std::string &scope, const long label,
                          const Line &line) {
    const auto &known = scopes[scope].by_label[entity];
    if (known.count(label) == 0)
      line.fail((entity == node ? "node " : "element ") + std::to_string(label) +
                " is not defined. Check the label; the file may be cut short.");
    return known.at(label);
  }

  /// A label or the name of a set, either perhaps after the name of an instance and a dot.
  std::set<unsigned int> members_of(const Entity entity, const std::string &scope,
                                    const std::string &entry, const Line &line) {
    if (!entry.empty() && entry.find_first_not_of("0123456789") == std::string::npos)
      return {find_label(entity, scope, line.integer(entry), line)};
    if (const auto set = sets[entity].find(scope + "." + folded(entry)); set != sets[entity].end())
      return set->second.members;
    const auto dot = entry.find('.');
    if (dot == std::string::npos || scopes.count(folded(entry.substr(0, dot))) == 0)
      line.fail("'" + entry + "' is neither a label nor a set defined above. Check its name.");
    return members_of(entity, folded(entry.substr(0, dot)), entry.substr(dot + 1), line);
  }

  void add_set(const AbaqusBlock &block, const std::string &scope) {
    const Entity entity = block.keyword == "nset" ? node : element;
    const std::string source = block.has("instance") ? folded(block.require("instance")) : scope;
    auto &members = set_named(entity, scope, block.require(block.keyword)).members;
    if (entity == node && block.has("elset"))
      for (const unsigned int e : members_of(element, source, block.require("elset"), block.head))
        members.insert(mesh.elements[e].corners.begin(), mesh.elements[e].corners.end());
    for (const Line &line : block.lines) {
      const auto fields = line.fields();
      if (!block.has("generate")) {
        for (const std::string &field : fields)
          members.merge(members_of(entity, source, field, line));
        continue;
      }
      const long step = fields.size() == 3 ? line.integer(fields[2]) : 1;
      if (fields.size() < 2 || fields.size() > 3 || step < 1)
        line.fail("'generate' needs a first label, a last label, and perhaps a positive step.");
      const long first = line.integer(fields[0]), last = line.integer(fields[1]);
      const auto &known = scopes[source].by_label[entity];
      for (auto at = known.lower_bound(first); at != known.end() && at->first <= last; ++at)
        if ((at->first - first) % step == 0)
          members.insert(at->second);
    }
  }

  void add_surface(const AbaqusBlock &block, const std::string &scope) {
    const std::string type = block.has("type") ? folded(block.options.at("type")) : "element";
    const auto names = public_names(scope, block.require("name"));
    if (block.lines.empty())
      mesh.empty_sets.insert(names.begin(), names.end());
    for (const Line &line : block.lines) {
      auto fields = line.fields();
      fields.resize(2);
      if (type == "node")
        set_named(node, scope, block.require("name"))
            .members.merge(members_of(node, scope, fields[0], line));
      if (type != "element")
        continue;
      for (const unsigned int e : members_of(element, scope, fields[0], line)) {
        const ImportedMesh::Element &cell = mesh.elements[e];
        bool is_found = false;
        for (std::size_t f = 0; f < cell.shape->faces.size(); ++f) {
          if (!fields[1].empty() && folded(fields[1]) != "s" + std::to_string(f + 1))
            continue;
          ImportedMesh::NodeSet corners;
          for (const unsigned int corner : cell.shape->faces[f])
            corners.insert(cell.corners[corner]);
          mesh.face_names[corners].insert(names.begin(), names.end());
          is_found = true;
        }
        if (!is_found)
          line.fail("the element has no face '" + fields[1] + "'. Write S1, S2 and so on.");
      }
    }
  }

  /// With several instances, "Instance.Set" picks one of them.
  ImportedMesh::Names public_names(const std::string &scope, const std::string &name) {
    if (name[0] == '_' && !boost::icontains(name, "picked"))
      return {}; // a helper of Abaqus/CAE
    if (scope.empty())
      return {name};
    return {name, scopes[scope].name + "." + name};
  }

  void name_parts() {
    for (const Entity entity : {node, element})
      for (const auto &entry : sets[entity]) {
        const Set &set = entry.second;
        for (const std::string &name : public_names(set.scope, set.name))
          if (set.members.empty())
            mesh.empty_sets.insert(name);
          else if (entity == node)
            mesh.node_sets[name].insert(set.members.begin(), set.members.end());
          else
            for (const unsigned int e : set.members)
              mesh.elements[e].regions.insert(name);
      }
  }
};
} // namespace

ImportedMesh read_abaqus_mesh(const std::filesystem::path &file) {
  return AbaqusReader().read(file);
}

} // namespace Embrittle
