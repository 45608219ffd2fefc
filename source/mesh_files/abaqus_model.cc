#include "abaqus_model.h"

#include <embrittle/base/text.h>

#include "abaqus_elements.h"
#include "abaqus_keywords.h"
#include "mesh_topology.h"

#include <boost/algorithm/string.hpp>

namespace Embrittle {
using boost::to_lower_copy;

void AbaqusModel::add_blocks(const std::vector<const AbaqusBlock *> &blocks,
                             const std::string &scope) {
  surface_faces.reset();
  for (const AbaqusBlock *block : blocks)
    if (block->keyword == "node")
      add_nodes(*block, scope);
  for (const AbaqusBlock *block : blocks)
    if (block->keyword == "element")
      add_elements(*block, scope);
  for (const AbaqusBlock *block : blocks)
    if (block->keyword == "nset" || block->keyword == "elset")
      add_set(*block, scope);
  for (const AbaqusBlock *block : blocks)
    if (block->keyword == "surface")
      add_surface(*block, scope);
    else if (block->keyword == "tie")
      ties.emplace_back(scope, block);
    else if (boost::ends_with(block->keyword, "section") && block->has("elset"))
      sections.emplace_back(scope, block);
}

auto AbaqusModel::set_named(const Kind kind, const std::string &scope, const std::string &name)
    -> Set & {
  return sets[kind]
      .try_emplace({scope, to_lower_copy(name)}, Set{scope, name, {}, {}, ""})
      .first->second;
}

std::optional<std::pair<std::string, std::string>>
AbaqusModel::split_instance(const std::string &entry) const {
  for (std::size_t dot = 0; (dot = entry.find('.', dot + 1)) != entry.npos;)
    if (const std::string scope = to_lower_copy(entry.substr(0, dot));
        instance_names.count(scope) > 0)
      return std::pair(scope, entry.substr(dot + 1));
  return std::nullopt;
}

auto AbaqusModel::find_set(const Kind kind, const std::string &scope, const std::string &name,
                           const Line &line) const -> const Set & {
  if (const auto set = sets[kind].find({scope, to_lower_copy(name)}); set != sets[kind].end())
    return set->second;
  const auto parts = split_instance(name);
  if (!parts)
    line.fail("'" + name +
              (kind == surface ? "' is no surface" : "' is neither a label nor a set") +
              " defined above. Check its name.");
  return find_set(kind, parts->first, parts->second, line);
}

unsigned int AbaqusModel::find_label(const Kind kind, const std::string &scope, const long label,
                                     const Line &line) {
  const auto &known = labels[scope][kind];
  if (known.count(label) == 0)
    line.fail((kind == node ? "node " : "element ") + std::to_string(label) +
              " is not defined. Check the label; the file may be cut short.");
  return known.at(label);
}

std::set<unsigned int> AbaqusModel::members_of(const Kind kind, const std::string &scope,
                                               const std::string &entry, const Line &line) {
  const auto [home, rest] = split_instance(entry).value_or(std::pair(scope, entry));
  if (!rest.empty() && rest.find_first_not_of("0123456789") == std::string::npos)
    return {find_label(kind, home, line.integer(rest), line)};
  return find_set(kind, scope, entry, line).members;
}

void AbaqusModel::add_nodes(const AbaqusBlock &block, const std::string &scope) {
  if (block.has("system") &&
      completed(comparable(block.options.at("system")), {"rectangular"}).empty())
    block.head.fail("only rectangular coordinates are supported. Write the nodes in those.");
  Set *set = block.has("nset") ? &set_named(node, scope, block.require("nset")) : nullptr;
  for (const Line &line : block.lines) {
    const auto fields = line.fields();
    if (fields.size() < 3)
      line.fail("a node needs a label and two or three coordinates. The file may be cut short.");
    if (!labels[scope][node].emplace(line.integer(fields[0]), mesh.nodes.size()).second)
      line.fail("node " + fields[0] + " is defined twice. Give each node its own label.");
    if (set != nullptr)
      set->members.insert(mesh.nodes.size());
    mesh.nodes.emplace_back(line.real(fields[1]), line.real(fields[2]),
                            fields.size() > 3 ? line.real(fields[3]) : 0);
  }
}

void AbaqusModel::add_elements(const AbaqusBlock &block, const std::string &scope) {
  const auto [shape, n_nodes, kinematics] = AbaqusElementType(block, user_elements);
  if (!kinematics.empty())
    mesh.kinematics.insert(kinematics);
  Set *set = block.has("elset") ? &set_named(element, scope, block.require("elset")) : nullptr;
  std::vector<std::string> fields;
  bool has_repeats = false;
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
    if (shape->dimension == 1)
      std::swap(nodes[1], nodes.back()); // its middle node is the second
    for (unsigned int e = 0; n_nodes > shape->n_corners && e < shape->edges.size(); ++e)
      mesh.middle_nodes[edge_key(nodes[shape->edges[e][0]], nodes[shape->edges[e][1]])] =
          nodes[shape->n_corners + e];
    nodes.resize(shape->n_corners);
    if (!labels[scope][element]
             .insert_or_assign(line.integer(fields[0]), mesh.elements.size())
             .second &&
        !std::exchange(has_repeats, true))
      mesh.warnings.push_back(line.place() + ": the label " + fields[0] +
                              " is that of an earlier " +
                              "element too. Both are kept, and sets mean the later one.");
    if (set != nullptr)
      set->members.insert(mesh.elements.size());
    mesh.elements.push_back({shape, nodes, line.place() + ": element " + fields[0], {}});
    fields.clear();
  }
}

void AbaqusModel::add_set(const AbaqusBlock &block, const std::string &scope) {
  const Kind kind = block.keyword == "nset" ? node : element;
  const std::string source =
      block.has("instance") ? to_lower_copy(block.require("instance")) : scope;
  if (source != scope && instance_names.count(source) == 0)
    block.head.fail("there is no instance '" + block.require("instance") + "'. Check its name.");
  auto &members = set_named(kind, scope, block.require(block.keyword)).members;
  if (kind == node && block.has("elset"))
    for (const unsigned int e : members_of(element, source, block.require("elset"), block.head))
      for (const auto &ends : mesh.elements[e].shape->edges) {
        const NodeSet edge = nodes_of(mesh.elements[e], ends);
        members.insert(edge.begin(), edge.end());
        if (const auto middle = mesh.middle_nodes.find({*edge.begin(), *edge.rbegin()});
            middle != mesh.middle_nodes.end())
          members.insert(middle->second);
      }
  for (const Line &line : block.lines) {
    const auto fields = line.fields();
    if (!block.has("generate")) {
      for (const std::string &field : fields)
        if (!field.empty())
          members.merge(members_of(kind, source, field, line));
      continue;
    }
    const long step = fields.size() == 3 ? line.integer(fields[2]) : 1;
    if (fields.size() < 2 || fields.size() > 3 || step < 1)
      line.fail("'generate' needs a first label, a last label, and perhaps a positive step.");
    const long first = line.integer(fields[0]), last = line.integer(fields[1]);
    const auto &known = labels[source][kind];
    for (auto at = known.lower_bound(first); at != known.end() && at->first <= last; ++at)
      if ((at->first - first) % step == 0)
        members.insert(at->second);
  }
}

void AbaqusModel::add_surface(const AbaqusBlock &block, const std::string &scope) {
  Set &target = set_named(surface, scope, block.require("name"));
  const std::string type =
      block.has("type") ? completed(comparable(block.options.at("type")), {"element", "node"})
                        : "element";
  if (block.has("combine"))
    combine_surfaces(block, scope, target);
  else if (type.empty() || block.has("crop"))
    target.fault = "is defined at " + block.head.place() +
                   " in a way that is not read. Define it by the faces of elements, or by nodes.";
  else
    for (const Line &line : block.lines)
      if (type == "element")
        add_faces(line, scope, target);
      else if (const auto fields = line.fields(); !fields.empty())
        target.members.merge(members_of(node, scope, fields[0], line));
}

void AbaqusModel::add_faces(const Line &line, const std::string &scope, Set &target) {
  auto fields = line.fields();
  fields.resize(2);
  const std::string side = to_lower_copy(fields[1]);
  std::set<NodeSet> unsided;
  for (const unsigned int e : members_of(element, scope, fields[0], line)) {
    const ImportedMesh::Element &cell = mesh.elements[e];
    const auto &faces = cell.shape->faces;
    const std::size_t number =
        side.size() == 2 && (side[0] == 's' || side[0] == 'e') ? side[1] - '1' : faces.size();
    if (number < faces.size())
      target.faces.insert(nodes_of(cell, faces[number]));
    else if (side == "spos" || side == "sneg" || faces.empty())
      target.faces.insert(nodes_of(cell));
    else if (!side.empty())
      line.fail("the element has no face '" + fields[1] + "'. Write S1, S2 and so on.");
    else
      for (const auto &face : faces)
        unsided.insert(nodes_of(cell, face));
  }
  if (unsided.empty())
    return;
  // Without a side, the free faces are meant.
  if (!surface_faces)
    surface_faces = MeshTopology(mesh).surface;
  std::set_intersection(unsided.begin(), unsided.end(), surface_faces->begin(),
                        surface_faces->end(), std::inserter(target.faces, target.faces.end()));
}

void AbaqusModel::combine_surfaces(const AbaqusBlock &block, const std::string &scope,
                                   Set &target) const {
  const std::string how =
      completed(comparable(block.require("combine")), {"union", "intersection", "difference"});
  if (how.empty())
    block.head.fail("'combine' must be union, intersection or difference. Correct it.");
  const auto apply = [&](auto &mine, const auto &others, const bool is_first) {
    if (is_first || how == "union")
      mine.insert(others.begin(), others.end());
    else
      for (auto entry = mine.begin(); entry != mine.end();)
        entry = (others.count(*entry) > 0) == (how == "difference") ? mine.erase(entry) : ++entry;
  };
  bool is_first = true;
  for (const Line &line : block.lines)
    for (const std::string &name : line.fields()) {
      const Set other = find_set(surface, scope, name, line);
      apply(target.members, other.members, is_first);
      apply(target.faces, other.faces, std::exchange(is_first, false));
      target.fault = target.fault.empty() ? other.fault : target.fault;
    }
}

} // namespace Embrittle
