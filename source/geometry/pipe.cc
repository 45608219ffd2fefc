#include "flaw_mesh.h"
#include "flawed_pipe.h"
#include "sizes.h"

#include <boost/algorithm/string/predicate.hpp>

namespace Embrittle {
namespace {

/// The mesh of a FlawedPipe. For an endless axial flaw it is a ring, for one right round a piece of
/// the wall, and in 3D a quarter of the pipe.
template <int dim>
class Pipe : public FlawedPipe<dim> {
  static std::string path(const std::string &name) { return "Geometry/Pipe/" + name; }
  enum Part : unsigned int { inside, outside, crack, bottom, top };
  using Base = FlawedPipe<dim>;
  using Base::flaw, Base::inner, Base::is_axial, Base::is_closed, Base::is_inside, Base::is_through,
      Base::outer, Base::wall;

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(path("Inner radius"), "100", "mm", Range::positive(), "Of the bore.");
    parameters.declare_number(path("Outer diameter"), "", "mm", Range::positive(),
                              "If given, it takes the place of the Inner radius.");
    parameters.declare_number(path("Wall"), "10", "mm", Range::positive(),
                              "The thickness of the wall.");
    parameters.declare_choice(
        path("Flaw"),
        {"inside axial", "outside axial", "inside circumferential", "outside circumferential",
         "through axial", "through circumferential"},
        "In a plane Dimension an axial flaw is endless, and in the axisymmetric one a "
        "circumferential "
        "flaw goes right round. In 3d each has a Flaw length, and may go through the wall.");
    parameters.declare_number(
        path("Flaw depth"), "2", "mm", Range::positive(),
        "a, up to 0.95 of the Wall, and in 3d up to 0.8. A mesh needs 0.02 at least.");
    parameters.declare_number(
        path("Flaw length"), "", "mm", Range::positive(),
        "2 c, along the surface, of a flaw in 3d. Unless that goes through the "
        "wall it is half an ellipse, whose mesh needs from 2 to 60 times the Flaw depth.");
    parameters.declare_choice(path("Ends"), {"closed", "open"},
                              "With closed ends, a Pressure on the wall also pulls or pushes along "
                              "the pipe. A plane case has no ends.");
  }

  explicit Pipe(const Parameters &parameters) : parameters(parameters) {
    const std::string kind = parameters.choice(path("Flaw"));
    is_axial = boost::ends_with(kind, "axial");
    is_inside = !boost::starts_with(kind, "outside");
    is_through = boost::starts_with(kind, "through");
    is_closed = (dim == 3 || !is_axial) && parameters.choice(path("Ends")) == "closed";
    this->mouth = is_inside ? "inside" : "outside";
    this->pressed_boundaries = {"inside", "outside", "crack"};
    wall = parameters.number(path("Wall"));
    const auto diameter = parameters.number_if_set(path("Outer diameter"));
    inner = diameter ? *diameter / 2 - wall : parameters.number(path("Inner radius"));
    outer = inner + wall;
    read_flaw();
    if (inner < 0.2 * wall || inner > 500 * wall)
      parameters.fail(path(diameter ? "Outer diameter" : "Inner radius"),
                      "the inner radius must be between 0.2 and 500 times the Wall. Check both, "
                      "and their units.");
    if (dim == 3 && !is_axial)
      require_share(parameters, path("Flaw length"), 2 * flaw.half_length, {0, 0.5},
                    "circumference", 2 * M_PI * this->radius_at(0));
  }

  MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    if (!is_through)
      require_share(parameters, path("Flaw depth"), flaw.depth, {0.02, deepest}, "Wall", wall);
    if constexpr (dim == 2)
      return create_section(mesh);
    else
      return create_quarter(mesh);
  }

  Fixture fixture() const override {
    if (dim == 2 && is_axial)
      return parameters.text("Loading/Displacement").empty() ? Fixture{{"back y", "anchor x"}}
                                                             : Fixture();
    const std::string end = is_axial ? "end" : "top";
    Fixture result =
        dim == 2 ? Fixture{{"bottom y"}, "top y"}
                 : Fixture{{"anchor x"}, is_axial ? "end z" : "top y", {"ligament", "middle"}};
    if (is_closed)
      result.caps = {{"inside", end, M_PI * inner * inner / this->section(), inner},
                     {"outside", end, -M_PI * outer * outer / this->section(), outer}};
    return result;
  }

  std::optional<Ligament<dim>> ligament() const override {
    const auto [depth, half_length] = flaw;
    const double rest = wall - depth, length = is_axial ? this->half_pipe_length() : half_girth();
    const double in_3d = (is_axial ? wall * length : this->section() / 2) -
                         (is_through ? 1 : M_PI_4) * depth * half_length;
    if (is_through)
      return Ligament<dim>{this->point_at(wall / 2, half_length),
                           dealii::Point<dim>::unit_vector(dim - 1), half_length,
                           length - half_length, in_3d};
    const double area = dim == 3 ? in_3d : is_axial ? rest : this->rest_of_section(depth);
    return Ligament<dim>{this->point_at(depth, 0),
                         dealii::Point<dim>::unit_vector(0) * (is_inside ? 1. : -1.),
                         depth,
                         rest,
                         area,
                         std::min(depth, rest),
                         dim == 3 ? std::min(half_length / 4, wall) : 0};
  }

private:
  static constexpr double deepest = dim == 2 ? 0.95 : 0.8;
  const Parameters &parameters;

  double tip() const { return this->radius_at(flaw.depth); }
  double half_girth() const { return M_PI * this->radius_at(0); }

  void read_flaw() {
    const auto length = parameters.number_if_set(path("Flaw length"));
    if (dim == 2 && (length || is_through))
      parameters.fail(path(length ? "Flaw length" : "Flaw"),
                      "a flaw with two ends needs Dimension = 3d.");
    if (dim == 3 && !length)
      parameters.fail_as_missing(path("Flaw length"));
    if (dim == 2 && is_axial == (parameters.choice("Dimension") == "axisymmetric"))
      parameters.fail(path("Flaw"), is_axial
                                        ? "an axial flaw needs Dimension = plane strain, or 3d."
                                        : "this flaw needs Dimension = axisymmetric, or 3d.");
    flaw = {is_through ? wall : parameters.number(path("Flaw depth")),
            length.value_or(infinity) / 2};
    if (!is_through)
      require_share(parameters, path("Flaw depth"), flaw.depth, {0, deepest}, "Wall", wall);
  }

  MeshNames<3> create_quarter(dealii::Triangulation<3> &mesh) const {
    if (is_through)
      require_share(parameters, path("Flaw length"), 2 * flaw.half_length, {0.2, 200}, "Wall",
                    wall);
    else
      require_share(parameters, path("Flaw length"), 2 * flaw.half_length, {2, 60}, "Flaw depth",
                    flaw.depth);
    // A cell spans about half of the length over which the shell bends.
    const double largest =
        std::min(std::max(wall, std::sqrt(inner * wall) / 2), this->radius_at(0) / 3);
    const double length = this->half_pipe_length();
    FlawMesh{wall,
             flaw,
             is_axial ? length : half_girth(),
             is_axial ? half_girth() : length,
             {largest, largest},
             {this->radius_at(0), is_inside ? 1. : -1., is_axial ? 1U : 2U, this->radius_at(0)}}
        .create(mesh);
    MeshNames<3> names = {{{is_inside ? "inside" : "outside", {FlawMesh::face}},
                           {is_inside ? "outside" : "inside", {FlawMesh::back}},
                           {"crack", {FlawMesh::crack}},
                           {"ligament", {FlawMesh::ligament}},
                           {"middle", {FlawMesh::middle}}},
                          {},
                          {{"anchor", {{-outer, 0, 0}}}},
                          {}};
    // The far side of the pipe is in a plane of symmetry again.
    names.boundaries[is_axial ? "ligament" : "top"].insert(FlawMesh::top);
    names.boundaries[is_axial ? "end" : "middle"].insert(FlawMesh::side);
    return names;
  }

  MeshNames<2> create_section(dealii::Triangulation<2> &mesh) const {
    (is_axial ? make_ring() : make_wall())
        .create(mesh, 0, is_inside ? tip() : infinity, is_inside ? 0 : tip());
    for (const auto &face : mesh.active_face_iterators())
      if (face->at_boundary())
        face->set_boundary_id(is_axial ? crack : part_of_wall(face->center()));
    MeshNames<2> names = {
        {{"inside", {inside}}, {"outside", {outside}}, {"crack", {crack}}}, {}, {}, {}};
    if (!is_axial) {
      names.boundaries.insert({{"bottom", {bottom}}, {"top", {top}}});
      return names;
    }
    for (const Part part : {inside, outside})
      for (const auto &face :
           MirroredMesh::attach_circle(mesh, {0, 0}, part == inside ? inner : outer, 1))
        face->set_boundary_id(part);
    mesh.set_all_manifold_ids(1);
    names.points = {{"back", {{-inner, 0}, {-outer, 0}}}, {"anchor", {{-outer, 0}}}};
    return names;
  }

  double cell() const {
    return std::min({wall / 3, inner / 3, 2 * flaw.depth, 2 * (wall - flaw.depth)});
  }
  std::vector<double> radii() const { return grid_lines({inner, tip(), outer}, cell()); }

  Part part_of_wall(const dealii::Point<2> &centre) const {
    const double rounding = 1e-7 * wall;
    if (std::abs(centre[1]) > this->half_pipe_length() - rounding)
      return centre[1] < 0 ? bottom : top;
    return std::abs(centre[1]) < rounding ? crack : centre[0] < inner + rounding ? inside : outside;
  }

  MirroredMesh make_wall() const {
    MirroredMesh builder;
    builder.add_rectangle(radii(), widening_lines(0, this->half_pipe_length(), cell(), wall));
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
    "a circumferential one also top, and with an axial one in 3d end. It has built-in supports.")

} // namespace
} // namespace Embrittle
