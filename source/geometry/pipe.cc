#include "extrusion.h"
#include "handbook.h"
#include "sizes.h"

#include <deal.II/grid/manifold_lib.h>

namespace Embrittle {
namespace {

/// A long pipe about the origin, with a flaw in the plane y = 0. For an axial flaw the mesh is a
/// ring, and for a circumferential one a piece of the wall.
template <int dim>
class Pipe : public Geometry<dim> {
  static std::string path(const std::string &name) { return "Geometry/Pipe/" + name; }
  enum Part : unsigned int { inside, outside, crack, bottom, top };

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(path("Inner radius"), "100", "mm", Range::positive(), "Of the bore.");
    parameters.declare_number(path("Outer diameter"), "", "mm", Range::positive(),
                              "If given, it takes the place of the Inner radius.");
    parameters.declare_number(path("Wall"), "10", "mm", Range::positive(),
                              "The thickness of the wall.");
    parameters.declare_choice(
        path("Flaw"),
        {"inside axial", "outside axial", "inside circumferential", "outside circumferential"},
        "An axial flaw is long, and needs a plane Dimension. A circumferential one goes right "
        "round, and needs the axisymmetric one.");
    parameters.declare_number(path("Flaw depth"), "2", "mm", Range::positive(),
                              "Between 0.02 and 0.95 of the Wall.");
    parameters.declare_choice(path("Ends"), {"closed", "open"},
                              "With closed ends, a Pressure on the wall also pulls or pushes along "
                              "the pipe, on a circumferential flaw.");
  }

  explicit Pipe(const Parameters &parameters)
      : wall(parameters.number(path("Wall"))), depth(parameters.number(path("Flaw depth"))),
        is_inside(parameters.choice(path("Flaw")).rfind("inside", 0) == 0),
        is_axial(parameters.choice(path("Flaw")).find("axial") != std::string::npos),
        is_closed(!is_axial && parameters.choice(path("Ends")) == "closed"),
        is_held(!is_axial || parameters.text("Loading/Displacement").empty()) {
    const auto diameter = parameters.number_if_set(path("Outer diameter"));
    inner = diameter ? *diameter / 2 - wall : parameters.number(path("Inner radius"));
    outer = inner + wall;
    require_dimension(parameters, {"plane strain", "plane stress", "axisymmetric"});
    if (is_axial == (parameters.choice("Dimension") == "axisymmetric"))
      parameters.fail(path("Flaw"), is_axial ? "an axial flaw needs Dimension = plane strain."
                                             : "this flaw needs Dimension = axisymmetric.");
    require_share(parameters, path("Flaw depth"), depth, {0.02, 0.95}, "Wall", wall);
    if (inner < 0.2 * wall || inner > 500 * wall)
      parameters.fail(path(diameter ? "Outer diameter" : "Inner radius"),
                      "the inner radius must be between 0.2 and 500 times the Wall. Check both, "
                      "and their units.");
  }

  MeshNames<dim> create_mesh([[maybe_unused]] dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    if constexpr (dim == 2) {
      (is_axial ? make_ring() : make_wall())
          .create(mesh, 0, is_inside ? tip() : infinity, is_inside ? 0 : tip());
      for (const auto &face : mesh.active_face_iterators())
        if (face->at_boundary())
          face->set_boundary_id(is_axial ? crack : part_of_wall(face->center()));
      if (is_axial) {
        for (const Part part : {inside, outside})
          for (const auto &face :
               MirroredMesh::attach_circle(mesh, {0, 0}, part == inside ? inner : outer, 1))
            face->set_boundary_id(part);
        mesh.set_all_manifold_ids(1);
      }
    }
    MeshNames<dim> names = {
        {{"inside", {inside}}, {"outside", {outside}}, {"crack", {crack}}}, {}, {}, {}};
    dealii::Point<dim> near, far;
    near[0] = -inner;
    far[0] = -outer;
    if (is_axial)
      names.points = {{"back", {near, far}}, {"anchor", {far}}};
    else
      names.boundaries.insert({{"bottom", {bottom}}, {"top", {top}}});
    return names;
  }

  Fixture fixture() const override {
    if (is_axial)
      return is_held ? Fixture{{"back y", "anchor x"}} : Fixture();
    Fixture result = {{"bottom y"}, "top y"};
    if (is_closed)
      result.caps = {{"inside", "top", M_PI * inner * inner / section()},
                     {"outside", "top", -M_PI * outer * outer / section()}};
    return result;
  }

  std::optional<Ligament<dim>> ligament() const override {
    const double rest = wall - depth;
    Ligament<dim> result{
        {}, {}, depth, rest, is_axial ? rest : rest_of_section(depth), std::min(depth, rest)};
    result.tip[0] = tip();
    result.direction[0] = is_inside ? 1 : -1;
    return result;
  }

  std::optional<double> stress_intensity_under(const NominalLoads<dim> &loads,
                                               const double length) const override {
    const double share = std::min(length / wall, 0.99), root = std::sqrt(M_PI * length);
    const double in_crack = loads.pressure("crack");
    if (wall > (is_axial ? 1.0001 : 0.2501) * inner) // beyond the formulas
      return std::nullopt;
    if (!is_axial)
      return (loads.force / section() + in_crack) * root *
             Handbook::circumferential_flaw(share, 2 * wall / (inner + outer), is_inside);

    // Lame's hoop stress, as a parabola through three points along the crack.
    const double within = loads.pressure("inside"), without = loads.pressure("outside");
    const auto hoop = [&](const double x) {
      const double r = radius_at(x * length);
      return in_crack - without +
             (within - without) * inner * inner * (1 + outer * outer / (r * r)) * M_PI / section();
    };
    const double curvature = (hoop(0.1) - 2 * hoop(0.5) + hoop(0.9)) / 0.32;
    const double slope = (hoop(0.9) - hoop(0.1)) / 0.8 - curvature;
    const auto factors = Handbook::axial_flaw(share, wall / inner, is_inside);
    return root * (factors[0] * (hoop(0.5) - slope / 2 - curvature / 4) + factors[1] * slope +
                   factors[2] * curvature);
  }

  /// The mean stress in the ligament.
  std::optional<double> reference_stress(const NominalLoads<dim> &loads,
                                         const double length) const override {
    const double in_crack = loads.pressure("crack");
    if (is_axial)
      return (loads.pressure("inside") * inner - loads.pressure("outside") * outer +
              in_crack * length) /
             (wall - length);
    return (loads.force + in_crack * (section() - rest_of_section(length))) /
           rest_of_section(length);
  }

private:
  double wall, depth, inner = 0, outer = 0;
  bool is_inside, is_axial, is_closed, is_held;

  double radius_at(const double length) const {
    return is_inside ? inner + length : outer - length;
  }
  double tip() const { return radius_at(depth); }
  double section() const { return rest_of_section(0); }
  double rest_of_section(const double length) const {
    return M_PI * (wall - length) * (radius_at(length) + radius_at(wall));
  }
  /// The bending at the flaw has died out by then.
  double half_length() const { return 5 * std::sqrt(outer * wall); }
  double cell() const { return std::min({wall / 3, inner / 3, 2 * depth, 2 * (wall - depth)}); }
  std::vector<double> radii() const { return grid_lines({inner, tip(), outer}, cell()); }

  Part part_of_wall(const dealii::Point<2> &centre) const {
    const double rounding = 1e-7 * wall;
    if (std::abs(centre[1]) > half_length() - rounding)
      return centre[1] < 0 ? bottom : top;
    return std::abs(centre[1]) < rounding ? crack : centre[0] < inner + rounding ? inside : outside;
  }

  MirroredMesh make_wall() const {
    MirroredMesh builder;
    builder.add_rectangle(radii(), widening_lines(0, half_length(), cell(), wall));
    return builder;
  }

  /// The cells are about square at the flaw, and lengthen away from it.
  MirroredMesh make_ring() const {
    std::vector<double> angles = {0};
    for (double arc = cell(); angles.back() < M_PI; arc *= angles.size() > 3 ? 1.3 : 1)
      angles.push_back(angles.back() + std::min({arc, 3 * wall, inner / 3}) / inner);
    MirroredMesh::Grid ring;
    for (const double radius : radii()) {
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

EMBRITTLE_REGISTER_TEMPLATE(
    Geometry, Pipe, "pipe",
    "a pipe with a Flaw, and the boundaries inside, outside and crack; with "
    "a circumferential one also bottom and top. It has built-in supports.")

} // namespace
} // namespace Embrittle
