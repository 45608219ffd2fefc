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
    parameters.declare_number(opening_path, "0", "mm", Range::non_negative(),
                              "The gap between the faces of the crack, which then ends in a half "
                              "circle with its root at the origin. 0 gives a sharp tip.");
  }

  explicit BoundaryLayer(const Parameters &parameters)
      : radius(parameters.number("Geometry/Boundary layer/Radius")),
        tip_radius(parameters.number(opening_path) / 2) {
    require_dimension(parameters, {"plane strain", "plane stress"});
    constexpr double widest = 0.02, narrowest = 1e-7; // of the radius
    if (tip_radius > 0 && (2 * tip_radius > widest * radius || 2 * tip_radius < narrowest * radius))
      parameters.fail(opening_path, "it must be 0, or from " + format_number(narrowest * radius) +
                                        " to " + format_number(widest * radius) +
                                        " mm for this Radius. Change either.");
  }

  MeshNames<dim> create_mesh([[maybe_unused]] dealii::Triangulation<dim> &mesh,
                             [[maybe_unused]] const double crack_cell_size) const override {
    if constexpr (dim == 2) {
      (tip_radius > 0 ? make_rings() : make_blocks(crack_cell_size)).create(mesh, 0, 0);
      for (const auto &face : mesh.active_face_iterators())
        if (face->at_boundary())
          face->set_boundary_id(1);
      for (const auto &face : MirroredMesh::attach_circle(mesh, {0, 0}, radius, 1))
        face->set_boundary_id(0);
      if (tip_radius > 0)
        MirroredMesh::attach_circle(mesh, {-tip_radius, 0}, tip_radius, 2);
    }
    return {{{"rim", {0}}, {"crack", {1}}}, {}, {}, {}};
  }

  /// The crack has no other end, so its length is its growth.
  std::optional<Ligament<dim>> ligament() const override {
    return Ligament<dim>{{}, dealii::Point<dim>::unit_vector(0), 0, radius, radius, radius};
  }

private:
  static constexpr const char *opening_path = "Geometry/Boundary layer/Tip opening";
  double radius, tip_radius;

  /// Rings of nearly square cells. Those ahead of the tip are about its centre. Those behind it are
  /// about the start of the flank, where a square of cells fills their middle.
  MirroredMesh make_rings() const {
    using Point = MirroredMesh::Point;
    constexpr int n_around = 6, n_square = n_around / 2; // in a quarter of a ring
    const double angle = M_PI_2 / n_around, first = tip_radius * angle;
    std::vector<double> distances, square_x, square_y; // from the surface
    for (int j = 0; j <= n_square; ++j) {
      distances.push_back(j * first);
      square_x.push_back(-tip_radius - j * first);
      square_y.push_back(tip_radius + j * first);
    }
    const double side = distances.back(), range = (radius - tip_radius) / side;
    const int n_rings = static_cast<int>(std::log(range) / angle);
    for (int j = 1; j <= n_rings; ++j)
      distances.push_back(side * std::pow(range, 1. * j / n_rings));

    MirroredMesh::Grid ahead(n_around + 1), behind(n_around + 1);
    for (int i = 0; i <= n_around; ++i) {
      const Point way(std::cos(i * angle), std::sin(i * angle));
      const Point on_square(-std::min(i, n_square) * first,
                            std::min(n_around - i, n_square) * first);
      for (std::size_t j = 0; j < distances.size(); ++j) {
        ahead[i].push_back(Point(-tip_radius, 0) + (tip_radius + distances[j]) * way);
        if (j >= n_square) // the square's corner rounds off within a few rings
          behind[i].push_back(Point(-tip_radius, tip_radius) + on_square +
                              (distances[j] - side) * Point(-way[1], way[0]));
      }
      for (Point *on_rim : {&ahead[i].back(), &behind[i].back()})
        *on_rim *= radius / on_rim->norm();
    }
    behind.back().back() = {-std::sqrt(radius * radius - tip_radius * tip_radius), tip_radius};
    MirroredMesh builder;
    builder.add_block(ahead);
    builder.add_block(behind);
    builder.add_rectangle(square_x, square_y);
    return builder;
  }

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
