#pragma once

#include <embrittle/problems/problems.h>

#include <filesystem>

namespace Embrittle {

/// The specimen, the fields and the first mesh, in a few lines.
template <int dim>
std::string describe_case(const Problems<dim> &problems);

/// Lists the named parts with their sizes and the memory to expect, and writes the mesh with those
/// parts marked as `folder`/mesh.pvtu.
template <int dim>
std::string inspect_mesh(const Problems<dim> &problems, const std::filesystem::path &folder);

} // namespace Embrittle
