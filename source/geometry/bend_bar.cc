#include "extrusion.h"
#include "handbook.h"
#include "sizes.h"

#include <deal.II/grid/grid_tools.h>

namespace Embrittle {
namespace {

/// A bar along x, with a crack from the origin up along y. The rollers are patches of the surface,
/// which are held in the mean, and so push evenly. In 3D the mesh is the half with z > 0.
template <int dim>
class BendBar : public Geometry<dim> {
  static std::string path(const std::string &name) { return "Geometry/Bend bar/" + name; }
  enum Part : unsigned int { surface, crack, left_roller, right_roller, punch, middle };

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(path("Width"), "20", "mm", Range::positive(),
                              "W, along which the crack grows.");
    parameters.declare_number(path("Crack length"), "automatic", "mm", Range::positive(),
                              "Between 0.05 W and 0.9 W. Automatic is W / 2.");
    parameters.declare_number(path("Span"), "automatic", "mm", Range::positive(),
                              "Between the two lower rollers; 2.5 W at least. Automatic is 4 W.");
    parameters.declare_number(path("Inner span"), "0", "mm", Range::non_negative(),
                              "Between two upper rollers, for four-point bending; 0 for one.");
  }

  explicit BendBar(const Parameters &parameters)
      : width(parameters.number(path("Width"))),
        crack_length(parameters.number_unless_automatic(path("Crack length")).value_or(width / 2)),
        span(parameters.number_unless_automatic(path("Span")).value_or(4 * width)),
        inner_span(parameters.number(path("Inner span"))),
        thickness(dim == 2 ? 1
                           : parameters.number_if_set("Geometry/Thickness").value_or(width / 2)) {
    require_dimension(parameters, {"plane strain", "plane stress", "3d"});
    require_share(parameters, path("Crack length"), crack_length, {0.05, 0.9}, "Width", width);
    require_share(parameters, path("Span"), span, {2.5, 100}, "Width", width);
    if (inner_span > 0)
      require_share(parameters, path("Inner span"), inner_span, {1.5, span / width - 0.5}, "Width",
                    width);
  }

  MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    dealii::Triangulation<2> plane;
    make_blocks().create(plane, 0, crack_length);
    dealii::GridTools::transform(
        [](const dealii::Point<2> &point) { return dealii::Point<2>(-point[1], point[0]); }, plane);
    for (const auto &face : plane.active_face_iterators())
      if (face->at_boundary())
        face->set_boundary_id(part_at(face->center()));

    MeshNames<dim> names = {{{"surface", {surface}},
                             {"crack", {crack}},
                             {"left roller", {left_roller}},
                             {"right roller", {right_roller}},
                             {"punch", {punch}}},
                            {},
                            {},
                            {"left roller", "right roller", "punch"}};
    if constexpr (dim == 2) {
      mesh.copy_triangulation(plane);
    } else {
      extrude(plane, grid_lines({0, thickness / 2}, cell()), middle, surface, mesh);
      names.boundaries["middle"] = {middle};
    }
    return names;
  }

  Fixture fixture() const override {
    return {{"left roller x", "left roller y", "right roller y"},
            "punch y",
            std::vector<std::string>(dim - 2, "middle")};
  }

  /// Under a single punch that is only a skin, so that the bar can break through.
  bool is_unbreakable(const dealii::Point<dim> &point) const override {
    const double x = std::abs(point[0]);
    return std::hypot(x - span / 2, point[1]) < 0.3 * width ||
           std::hypot(x - inner_span / 2, (inner_span > 0 ? 1 : 30) * (width - point[1])) <
               0.3 * width;
  }

  std::optional<Ligament<dim>> ligament() const override {
    const double rest = width - crack_length;
    const double area = rest * (dim == 2 ? 1 : thickness / 2);
    const double clearance = std::min(crack_length, rest);
    const auto up = dealii::Point<dim>::unit_vector(1);
    return Ligament<dim>{crack_length * up, up, crack_length, rest, area, clearance};
  }

  /// The part of the punch itself goes with the width over the span (Guinea and others 1998).
  std::optional<double> stress_intensity(const double force, const double length) const override {
    const double depth = std::min(length / width, 0.999);
    const double pure = Handbook::strip_in_bending(depth);
    const double share = inner_span > 0 ? 0 : 4 * width / span;
    return 6 * moment(force) / (width * width) * std::sqrt(M_PI * length) *
           (pure + share * (Handbook::three_point_bar(depth) - pure));
  }

  std::optional<double> reference_stress(const NominalLoads<dim> &loads,
                                         const double length) const override {
    return 4 * moment(std::abs(loads.force)) / std::pow(width - length, 2);
  }

  /// ASTM E1820, for its standard span. The gauge leaves out what the rollers press in.
  std::optional<LoadLine<dim>> load_line(const double length) const override {
    if (inner_span > 0 || std::abs(span / width - 4) > 0.04)
      return std::nullopt;
    const double a = std::min(length / width, 0.999);
    const double series = 1.193 + a * (-1.98 + a * (4.478 + a * (-4.443 + 1.739 * a)));
    LoadLine<dim> line = {{}, std::pow(span / width / (1 - a), 2) * series, 1.9, 0.9};
    line.gauge[0][0] = 1e-3 * width;
    line.gauge[1][0] = span / 2;
    line.gauge[1][1] = width / 2;
    return line;
  }

private:
  double width, crack_length, span, inner_span, thickness;

  double cell() const { return width / 10; }
  double punch_reach() const { return inner_span > 0 ? cell() : cell() / 2; }
  /// At the crack, for each mm of thickness.
  double moment(const double force) const { return force / thickness * (span - inner_span) / 4; }

  Part part_at(const dealii::Point<2> &centre) const {
    const double x = std::abs(centre[0]), rounding = 1e-9 * width;
    if (x < rounding)
      return crack;
    if (centre[1] < rounding && std::abs(x - span / 2) < cell())
      return centre[0] < 0 ? left_roller : right_roller;
    return centre[1] > width - rounding && std::abs(x - inner_span / 2) < punch_reach() ? punch
                                                                                        : surface;
  }

  /// The right half, on its side.
  MirroredMesh make_blocks() const {
    std::vector<double> along = {0};
    const auto reach = [&](const double end, const double first) {
      const auto lines = widening_lines(along.back(), end, first, 3 * cell());
      along.insert(along.end(), lines.begin() + 1, lines.end());
    };
    if (inner_span > 0)
      reach(inner_span / 2 - punch_reach(), cell());
    reach(inner_span / 2 + punch_reach(), 2 * cell());
    reach(span / 2 - cell(), cell());
    reach(span / 2 + cell(), 2 * cell());
    reach(span / 2 + width / 4, 2 * cell());
    MirroredMesh builder;
    builder.add_rectangle(grid_lines({0, crack_length, width}, cell()), along);
    return builder;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(
    Geometry, BendBar, "bend bar",
    "a cracked bar in three-point or four-point bending, with the "
    "boundaries punch, left roller, right roller, crack and surface. It "
    "rests on its rollers, around which the material is unbreakable. Load 'punch y'.")
} // namespace
} // namespace Embrittle
