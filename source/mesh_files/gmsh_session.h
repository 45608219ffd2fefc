#pragma once

#include <deal.II/base/config.h>

#if defined(DEAL_II_GMSH_WITH_API) && __has_include(<gmsh.h>) && !defined(EMBRITTLE_WITHOUT_GMSH)
#define EMBRITTLE_WITH_GMSH

#include <filesystem>

namespace Embrittle {

/// Gmsh, which has one state for the whole program, as if it had just been started.
class GmshSession {
public:
  GmshSession();
  GmshSession(const GmshSession &) = delete;
  GmshSession &operator=(const GmshSession &) = delete;
  ~GmshSession();

  /// These throw InputError.
  /// @{
  void open_mesh(const std::filesystem::path &file);
  void run_script(const std::filesystem::path &file);
  void generate(const std::filesystem::path &file, unsigned int dimension);
  /// @}

private:
  std::filesystem::path scratch;

  void reset();
};

} // namespace Embrittle

#endif
