#pragma once

#include "abaqus_deck.h"
#include "imported_mesh.h"

namespace Embrittle {

/// What the name of a type of element says.
struct AbaqusElementType {
  /// Of the block *Element. `user_elements` are the blocks *User element, by their type in lower
  /// case. Throws InputError if the type is unknown.
  AbaqusElementType(const AbaqusBlock &block,
                    const std::map<std::string, const AbaqusBlock *> &user_elements);

  const Shape *shape = nullptr;
  unsigned int n_nodes = 0;
  std::string
      kinematics; ///< as the Dimension of a case spells it; empty if the type leaves it open
};

} // namespace Embrittle
