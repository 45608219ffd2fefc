#include "extrusion.h"
#include "handbook.h"
#include "sizes.h"

#include <deal.II/grid/manifold.h>

namespace Embrittle {
namespace {

/// The cylinder along y over an ellipse about the origin.
class EllipticCylinder : public dealii::FlatManifold<3> {
public:
  EllipticCylinder(const double along_x, const double along_z)
      : along_x(along_x), along_z(along_z) {}

  double radius_of(const dealii::Point<3> &point) const {
    return std::hypot(point[0] / along_x, point[2] / along_z);
  }
  std::unique_ptr<dealii::Manifold<3>> clone() const override {
    return std::make_unique<EllipticCylinder>(along_x, along_z);
  }
  dealii::Point<3> project_to_manifold(const dealii::ArrayView<const dealii::Point<3>> & /*around*/,
                                       const dealii::Point<3> &point) const override {
    return {point[0] / radius_of(point), point[1], point[2] / radius_of(point)};
  }

private:
  double along_x, along_z;
};

/// A quarter of a plate that is pulled along y. Half an ellipse about the origin reaches into it
/// along x, and runs along z.
template <int dim>
class SurfaceCrack : public Geometry<dim> {
  using Point = MirroredMesh::Point; ///< z, and then x
  static std::string path(const std::string &name) { return "Geometry/Surface crack/" + name; }
  enum Part : unsigned int { face, back, side, middle, top, ligament_plane, crack };

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(path("Wall"), "10", "mm", Range::positive(),
                              "t, the thickness of the plate.");
    parameters.declare_number(path("Depth"), "3", "mm", Range::positive(),
                              "a, between 0.02 and 0.8 of the Wall.");
    parameters.declare_number(path("Length"), "automatic", "mm", Range::positive(),
                              "2 c, along the surface, from 2 to 20 times the Depth. Automatic is "
                              "4 times.");
    parameters.declare_number(path("Width"), "automatic", "mm", Range::positive(),
                              "Of the whole plate; twice the Length at least. Automatic is 5 times "
                              "the Length or the Wall, whichever is larger.");
    parameters.declare_number(path("Height"), "automatic", "mm", Range::positive(),
                              "Of the whole plate, along the load. Automatic is the Width.");
  }

  explicit SurfaceCrack(const Parameters &parameters)
      : wall(parameters.number(path("Wall"))), depth(parameters.number(path("Depth"))),
        half_length(parameters.number_unless_automatic(path("Length")).value_or(4 * depth) / 2),
        half_width(parameters.number_unless_automatic(path("Width"))
                       .value_or(5 * std::max(2 * half_length, wall)) /
                   2),
        half_height(parameters.number_unless_automatic(path("Height")).value_or(2 * half_width) /
                    2) {
    require_dimension(parameters, {"3d"});
    require_share(parameters, path("Depth"), depth, {0.02, 0.8}, "Wall", wall);
    require_share(parameters, path("Length"), 2 * half_length, {2, 20}, "Depth", depth);
    require_share(parameters, path("Width"), 2 * half_width, {2, 1e4}, "Length", 2 * half_length);
    require_share(parameters, path("Height"), 2 * half_height, {2, 1e4}, "Length", 2 * half_length);
  }

  MeshNames<dim> create_mesh([[maybe_unused]] dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    if constexpr (dim == 3) {
      dealii::Triangulation<2> plane;
      make_blocks().create_half(plane);
      for (const auto &line : plane.active_face_iterators())
        if (line->at_boundary())
          line->set_boundary_id(part_at(line->center()));
      extrude(plane, widening_lines(0, half_height, cell(), largest_cell(half_height)),
              ligament_plane, top, mesh,
              [](const dealii::Point<3> &p) { return dealii::Point<3>(p[1], p[2], p[0]); });

      const EllipticCylinder front(depth, half_length);
      const auto is_on_front = [&](const auto &object) {
        const auto corners = object->vertex_indices();
        return std::all_of(corners.begin(), corners.end(), [&](const unsigned int v) {
          return std::abs(front.radius_of(object->vertex(v)) - 1) < 1e-8;
        });
      };
      for (const auto &quad : mesh.active_face_iterators()) {
        if (quad->at_boundary() && quad->boundary_id() == ligament_plane &&
            front.radius_of(quad->center()) < 0.99)
          quad->set_boundary_id(crack);
        if (is_on_front(quad))
          quad->set_all_manifold_ids(1);
      }
      mesh.set_manifold(1, front);
    }
    return {{{"face", {face}},
             {"back", {back}},
             {"side", {side}},
             {"top", {top}},
             {"crack", {crack}},
             {"middle", {middle}},
             {"ligament", {ligament_plane}}},
            {},
            {{"anchor", {anchor()}}},
            {}};
  }

  Fixture fixture() const override { return {{"anchor x"}, "top y", {"ligament", "middle"}}; }

  std::optional<Ligament<dim>> ligament() const override {
    const double rest = wall - depth, area = wall * half_width - M_PI_4 * depth * half_length;
    const double clearance = std::min(depth, rest);
    const auto ahead = dealii::Point<dim>::unit_vector(0);
    return Ligament<dim>{depth * ahead, ahead, depth, rest, area, clearance, half_length / 4};
  }

  /// As it deepens, the crack is taken to keep its length, until it is a half circle.
  std::optional<double> stress_intensity_under(const NominalLoads<dim> &loads,
                                               const double length) const override {
    const double reach = std::max(half_length, length);
    const auto factors = Handbook::surface_crack(std::min(length / wall, 1.0), length / reach,
                                                 std::min(reach / half_width, 0.99));
    const auto [membrane, bending] = stresses(loads);
    return std::sqrt(M_PI * length) *
           (factors[0] * (membrane + loads.pressure("crack")) + factors[1] * bending);
  }

  /// Of the section about the crack, if the plate does not bend there (Willoughby and Davey 1989).
  std::optional<double> reference_stress(const NominalLoads<dim> &loads,
                                         const double length) const override {
    const double sound = 1 - length / wall * half_length / std::min(half_length + wall, half_width);
    const auto [membrane, bending] = stresses(loads);
    const double tension = membrane + (1 - sound) * loads.pressure("crack");
    return (bending + std::hypot(bending, 3 * tension * sound)) / (3 * sound * sound);
  }

private:
  double wall, depth, half_length, half_width, half_height;

  double cell() const { return std::min(depth / 2.5, wall - depth); }

  /// Along a side. Cells that are far longer than the wall is thick slow the multigrid.
  double largest_cell(const double side) const { return std::clamp(wall, side / 32, side / 3); }

  dealii::Point<dim> anchor() const {
    dealii::Point<dim> point;
    point[0] = wall;
    point[dim - 1] = half_width;
    return point;
  }

  std::array<double, 2> stresses(const NominalLoads<dim> &loads) const {
    dealii::Point<dim> near, far;
    near[1] = far[1] = half_height;
    far[0] = wall;
    return {loads.force / (2 * half_width * wall),
            (loads.traction("top", near) - loads.traction("top", far)) / 2};
  }

  Part part_at(const Point &centre) const {
    const double rounding = 1e-9 * wall;
    return centre[0] < rounding          ? middle
           : centre[1] < rounding        ? face
           : centre[1] > wall - rounding ? back
                                         : side;
  }

  /// A core, a ring on each side of the front, and rectangles around them.
  MirroredMesh make_blocks() const {
    const Point box(half_length + depth / 2, wall < 1.8 * depth ? wall : 1.5 * depth);
    const double turn = std::atan(std::sqrt(depth / half_length)); // where the rings meet a corner
    const double core_end = half_length * std::cos(turn) - 0.35 * depth * std::sin(turn);
    const int n_along = static_cast<int>(std::ceil(half_length * std::cos(turn) / cell()));
    const int n_across = 2;

    std::vector<double> box_z, box_x;
    MirroredMesh::Grid core, rings;
    for (int i = 0; i <= n_along + n_across; ++i) {
      const double along = std::min(1., 1. * i / n_along);
      const double across = std::min(1., 1. * (n_along + n_across - i) / n_across);
      const double angle = i <= n_along ? std::acos(along * std::cos(turn)) : across * turn;
      const Point inner(along * core_end, 0.62 * across * depth * std::sin(std::max(angle, turn)));
      rings.push_back({inner,
                       {half_length * std::cos(angle), depth * std::sin(angle)},
                       {along * box[0], across * box[1]}});
      if (i <= n_along) {
        core.push_back({{inner[0], 0}, {inner[0], inner[1] / n_across}, inner});
        box_z.push_back(along * box[0]);
      }
      if (i >= n_along)
        box_x.insert(box_x.begin(), across * box[1]);
    }
    MirroredMesh builder;
    builder.add_block(core);
    builder.add_block(rings);
    const auto beyond = widening_lines(box[0], half_width, 2 * cell(), largest_cell(half_width));
    builder.add_rectangle(beyond, box_x);
    if (box[1] < wall) {
      box_z.insert(box_z.end(), beyond.begin() + 1, beyond.end());
      builder.add_rectangle(box_z, widening_lines(box[1], wall, 1.6 * cell(), wall / 3));
    }
    return builder;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(
    Geometry, SurfaceCrack, "surface crack",
    "a plate with half an ellipse in its face, in 3d, with the boundaries "
    "top, face, back, side and crack. It has built-in supports. Load 'top y'.")
} // namespace
} // namespace Embrittle
