#pragma once

namespace Embrittle {

/// When the mesh is judged.
enum class Occasion {
  first_mesh, ///< the initial state is set, and nothing is loaded yet
  iteration,  ///< within a step; the fields have not converged
  solution    ///< the step has converged on this mesh
};

} // namespace Embrittle
