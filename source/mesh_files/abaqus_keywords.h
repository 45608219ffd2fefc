#pragma once

#include "abaqus_deck.h"
#include "imported_mesh.h"

namespace Embrittle {

/// The name among `names` that `written` spells or abbreviates; empty if there is none, or several.
/// All are in comparable form.
std::string completed(const std::string &written, const std::vector<std::string> &names);

/// Writes out the keyword and the parameters that bear on the mesh, which Abaqus lets be cut short.
/// Throws InputError if one is too short to tell.
void complete_names(AbaqusBlock &block);

bool bears_on_mesh(const AbaqusBlock &block);

/// Whether the line after a keyword line that ends in a comma goes on with its parameters. Some
/// writers leave such a comma before the data.
bool continues_keyword(const AbaqusBlock::Line &head, const AbaqusBlock::Line &next);

/// Notes what the deck has that is not read, warns of what would change the model, and throws
/// InputError for what would change the mesh.
void remark_on_keywords(const std::vector<AbaqusBlock> &deck, ImportedMesh &mesh);

} // namespace Embrittle
