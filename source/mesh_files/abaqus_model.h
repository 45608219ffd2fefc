#pragma once

#include "abaqus_deck.h"
#include "imported_mesh.h"

namespace Embrittle {

/// The nodes, elements, sets and surfaces of a deck, by the names that the deck uses for them. A
/// *scope* is an instance by its name in lower case, or is empty for the assembly or a flat deck.
class AbaqusModel {
public:
  using Line = AbaqusBlock::Line;
  using NodeSet = ImportedMesh::NodeSet;
  enum Kind { node, element, surface };

  struct Set {
    std::string scope, name;
    std::set<unsigned int>
        members; ///< nodes or elements; of a surface, its nodes if it has no faces
    std::set<NodeSet> faces;
    std::string fault; ///< why a surface has neither
  };

  /// Reads the blocks that define something, and ignores the others. Throws InputError.
  void add_blocks(const std::vector<const AbaqusBlock *> &blocks, const std::string &scope);
  /// By its name in the scope, or by "Instance.Name". Throws InputError.
  const Set &find_set(Kind kind, const std::string &scope, const std::string &name,
                      const Line &line) const;

  /// With the elements of all dimensions, and no names.
  ImportedMesh mesh;
  std::map<std::string, const AbaqusBlock *> user_elements; ///< by their type in lower case
  std::map<std::string, std::string> instance_names;        ///< as written, by scope
  std::array<std::map<std::pair<std::string, std::string>, Set>, 3> sets;  ///< by scope and name
  std::vector<std::pair<std::string, const AbaqusBlock *>> ties, sections; ///< with their scopes

private:
  std::map<std::string, std::array<std::map<long, unsigned int>, 2>> labels; ///< by scope
  std::optional<std::set<NodeSet>> surface_faces; ///< of the elements so far, once asked for

  Set &set_named(Kind kind, const std::string &scope, const std::string &name);
  /// The scope and the rest, if the entry starts with an instance and a dot.
  std::optional<std::pair<std::string, std::string>> split_instance(const std::string &entry) const;
  unsigned int find_label(Kind kind, const std::string &scope, long label, const Line &line);
  /// A label, or the name of a set.
  std::set<unsigned int> members_of(Kind kind, const std::string &scope, const std::string &entry,
                                    const Line &line);
  void add_nodes(const AbaqusBlock &block, const std::string &scope);
  void add_elements(const AbaqusBlock &block, const std::string &scope);
  void add_set(const AbaqusBlock &block, const std::string &scope);
  void add_surface(const AbaqusBlock &block, const std::string &scope);
  void add_faces(const Line &line, const std::string &scope, Set &target);
  void combine_surfaces(const AbaqusBlock &block, const std::string &scope, Set &target) const;
};

} // namespace Embrittle
