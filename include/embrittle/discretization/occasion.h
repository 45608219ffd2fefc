#pragma once

namespace Embrittle {

/// When the mesh is judged.
enum class Occasion {
  first_mesh, ///< the initial state is set, and nothing is loaded yet
  iteration,  ///< within a step; the fields have not converged
  /// The step has converged on this mesh. Also within a step, once an `iteration` has shown that
  /// the mesh must change.
  solution
};

} // namespace Embrittle
