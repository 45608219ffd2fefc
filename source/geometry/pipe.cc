#include <embrittle/geometry/geometry.h>
#include <embrittle/geometry/mirrored_mesh.h>

#include <deal.II/grid/manifold_lib.h>

namespace Embrittle {
namespace {

/// The section of a long pipe about the origin, with a long axial flaw from its bore along +x.
template <int dim>
class Pipe : public Geometry<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Geometry/Pipe/Inner radius", "100", "mm", Range::positive(),
                              "Of the bore.");
    parameters.declare_number("Geometry/Pipe/Wall", "10", "mm", Range::positive(),
                              "The thickness of the wall.");
    parameters.declare_number("Geometry/Pipe/Flaw depth", "2", "mm", Range::positive(),
                              "From the bore, between 0.02 and 0.95 of the Wall.");
  }

  explicit Pipe(const Parameters &parameters)
      : inner(parameters.number("Geometry/Pipe/Inner radius")),
        wall(parameters.number("Geometry/Pipe/Wall")),
        depth(parameters.number("Geometry/Pipe/Flaw depth")) {
    require_dimension(parameters, {"plane strain", "plane stress"});
    if (depth < 0.01999 * wall || depth > 0.9501 * wall)
      parameters.fail("Geometry/Pipe/Flaw depth",
                      "it must be between 0.02 and 0.95 of the Wall, so between " +
                          format_number(0.02 * wall) + " and " + format_number(0.95 * wall) +
                          " mm.");
    if (inner < 0.2 * wall || inner > 500 * wall)
      parameters.fail("Geometry/Pipe/Inner radius",
                      "it must be between 0.2 and 500 times the " +
                          std::string("Wall. Check both, and their units."));
  }

  MeshNames<dim> create_mesh([[maybe_unused]] dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    if constexpr (dim == 2) {
      make_blocks().create(mesh, 0, inner + depth, 0);
      for (const auto &face : mesh.active_face_iterators())
        if (face->at_boundary())
          face->set_boundary_id(2);
      for (const unsigned int id : {0, 1})
        for (const auto &face : MirroredMesh::attach_circle(mesh, {0, 0}, inner + id * wall, 1))
          face->set_boundary_id(id);
      mesh.set_all_manifold_ids(1);
    }
    dealii::Point<dim> near, far;
    near[0] = -inner;
    far[0] = -inner - wall;
    return {{{"inside", {0}}, {"outside", {1}}, {"crack", {2}}},
            {},
            {{"back", {near, far}}, {"anchor", {far}}},
            {}};
  }

  std::optional<Ligament<dim>> ligament() const override {
    const double rest = wall - depth;
    Ligament<dim> result{{}, {}, depth, rest, rest, std::min(depth, rest)};
    result.tip[0] = inner + depth;
    result.direction[0] = 1;
    return result;
  }

private:
  double inner, wall, depth;

  /// The cells are about square at the flaw, and lengthen away from it.
  MirroredMesh make_blocks() const {
    const double size = std::min({wall / 3, inner / 3, 2 * depth, 2 * (wall - depth)});
    std::vector<double> angles = {0};
    for (double arc = size; angles.back() < M_PI; arc *= angles.size() > 3 ? 1.3 : 1)
      angles.push_back(angles.back() + std::min({arc, 3 * wall, inner / 3}) / inner);
    MirroredMesh::Grid ring;
    for (const double radius : grid_lines({inner, inner + depth, inner + wall}, size)) {
      ring.emplace_back();
      for (const double angle : angles) {
        const double turn = M_PI * angle / angles.back();
        ring.back().emplace_back(radius * std::cos(turn), radius * std::sin(turn));
      }
    }
    MirroredMesh builder;
    builder.add_block(ring);
    return builder;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Geometry, Pipe, "pipe",
                            "a ring with an axial flaw, with the boundaries inside, outside and "
                            "crack. Hold it by 'back y: 0; anchor x: 0', opposite the flaw.")

} // namespace
} // namespace Embrittle
