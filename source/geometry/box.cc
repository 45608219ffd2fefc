#include "block_mesh.h"

namespace Embrittle {
namespace {
template <int dim>
class Box : public Geometry<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    BlockMesh<dim>::declare_parameters(parameters, "Geometry/Box");
  }

  explicit Box(const Parameters &parameters) : block(parameters, "Geometry/Box") {}

  MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                             const double crack_cell_size) const override {
    return block.create(mesh, crack_cell_size, 0);
  }

private:
  BlockMesh<dim> block;
};

EMBRITTLE_REGISTER_TEMPLATE(Geometry, Box, "box",
                            "a block with a corner at the origin, and the boundaries left, right, "
                            "bottom and top, in 3d also back and front.")
} // namespace
} // namespace Embrittle
