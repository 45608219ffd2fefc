#include <embrittle/geometry/geometry.h>

#include "mirrored_mesh.h"

namespace Embrittle {
namespace {

/// A disc about the tip of a crack, which is at the origin and comes from the left.
template <int dim>
class BoundaryLayer : public Geometry<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Geometry/Boundary layer/Radius", "1000", "mm", Range::positive(),
                              "It should be over twenty times the plastic zone and the growth.");
  }

  explicit BoundaryLayer(const Parameters &parameters)
      : radius(parameters.number("Geometry/Boundary layer/Radius")) {
    require_dimension(parameters, {"plane strain", "plane stress"});
  }

  MeshNames<dim> create_mesh([[maybe_unused]] dealii::Triangulation<dim> &mesh,
                             [[maybe_unused]] const double crack_cell_size) const override {
    if constexpr (dim == 2) {
      make_blocks(crack_cell_size).create(mesh, 0, 0);
      for (const auto &face : mesh.active_face_iterators())
        if (face->at_boundary())
          face->set_boundary_id(1);
      for (const auto &face : MirroredMesh::attach_circle(mesh, {0, 0}, radius, 1))
        face->set_boundary_id(0);
    }
    return {{{"rim", {0}}, {"crack", {1}}}, {}, {}, {}};
  }

  /// The crack has no other end, so its length is its growth.
  std::optional<Ligament<dim>> ligament() const override {
    return Ligament<dim>{{}, dealii::Point<dim>::unit_vector(0), 0, radius, radius, radius};
  }

private:
  double radius;

  /// A square of cells that halving brings to the size along a crack, and a ring around it.
  MirroredMesh make_blocks(const double crack_cell_size) const {
    const double largest = 0.3 * radius;
    const double size = crack_cell_size < largest
                            ? std::ldexp(crack_cell_size, std::ilogb(largest / crack_cell_size))
                            : largest;
    const double side = 2 * size;
    MirroredMesh builder;
    builder.add_rectangle({-side, -size, 0, size, side}, {0, size, side});
    MirroredMesh::Grid ring;
    for (int i = -4; i <= 4; ++i) {
      const MirroredMesh::Point inner(std::clamp(i, -2, 2) * size,
                                      std::min(4 - std::abs(i), 2) * size);
      const MirroredMesh::Point outer = radius / inner.norm() * inner;
      ring.push_back({inner, inner + 0.4 * (outer - inner), outer});
    }
    builder.add_block(ring);
    return builder;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Geometry, BoundaryLayer, "boundary layer",
                            "a disc about a crack tip, with the boundaries crack and rim. "
                            "Loading/Stress intensity moves the rim.")

} // namespace
} // namespace Embrittle
