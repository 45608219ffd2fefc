#include "mirrored_mesh.h"

namespace Embrittle {
namespace {

/// Cells fan out from the notch, along rays from its outline to the axis and to a line above it.
template <int dim>
class NotchedBar : public Geometry<dim> {
  using Point = MirroredMesh::Point;
  static std::string path(const std::string &name) { return "Geometry/Notched bar/" + name; }

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(path("Diameter"), "10", "mm", Range::positive(), "Of the bar.");
    parameters.declare_number(path("Root diameter"), "6", "mm", Range::positive(),
                              "At the root of the notch.");
    parameters.declare_number(path("Root radius"), "0.1", "mm", Range::positive(),
                              "The radius of the notch's root.");
    parameters.declare_number(path("Notch angle"), "60", "deg", Range::closed(0, 170),
                              "Between the flanks of the notch; 0 gives a U.");
    parameters.declare_number(path("Length"), "40", "mm", Range::positive(),
                              "From y = 0; the notch is at half of it.");
  }

  explicit NotchedBar(const Parameters &parameters)
      : radius(parameters.number(path("Diameter")) / 2),
        root(parameters.number(path("Root diameter")) / 2),
        root_radius(parameters.number(path("Root radius"))),
        half_length(parameters.number(path("Length")) / 2) {
    require_dimension(parameters, {"axisymmetric"});
    if (root >= radius)
      parameters.fail(path("Root diameter"), "it must be less than the Diameter.");
    trace_outline(parameters.number(path("Notch angle")) / 360 * dealii::numbers::PI);
    if (outline.back()[1] > 0.95 * half_length)
      parameters.fail(path("Length"), "the notch is " + format_number(2 * outline.back()[1]) +
                                          " mm wide. Make the bar longer than that.");
  }

  MeshNames<dim> create_mesh([[maybe_unused]] dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    if constexpr (dim == 2) {
      MirroredMesh builder;
      const MirroredMesh::Grid fan = make_fan();
      builder.add_block(fan);
      std::vector<double> columns;
      for (std::size_t i = n_arc_cells; is_steep && i < fan.size(); ++i)
        columns.push_back(fan[i].back()[0]);
      for (std::size_t j = 0; !is_steep && j < fan.back().size(); ++j)
        columns.push_back(fan.back()[j][0]);
      builder.add_rectangle(columns, grid_lines({fan.back().back()[1], half_length}, radius / 3));
      builder.create(mesh, half_length, -infinity);
      MirroredMesh::attach_circle(mesh, {root + root_radius, half_length}, root_radius, 1);
      name_faces_of_bar(mesh, half_length);
    }
    return {{{"surface", {0}}, {"bottom", {1}}, {"top", {2}}}, {}, {}, {}};
  }

  std::optional<Ligament<dim>> ligament() const override {
    Ligament<dim> result{{}, {}, radius - root, root, dealii::numbers::PI * root * root};
    result.tip[0] = root;
    result.tip[1] = half_length;
    result.direction[0] = -1;
    return result;
  }

private:
  static constexpr unsigned int n_arc_cells = 3;
  static constexpr double growth = 1.5;

  double radius, root, root_radius, half_length;
  std::vector<Point> outline; ///< from the root to the mouth of the notch
  bool is_steep = false;      ///< so that rays from the flank must go up, not to the axis

  static unsigned int cells_to_span(const double length, const double first) {
    return std::ceil(std::log(1 + length / first * (growth - 1)) / std::log(growth));
  }

  void trace_outline(const double half_angle) {
    const double to_flank = dealii::numbers::PI / 2 - half_angle;
    const double to_surface = std::acos(std::max(1 - (radius - root) / root_radius, -1.0));
    const bool has_flank = to_flank < 0.98 * to_surface;
    const double sweep = has_flank ? to_flank : to_surface;
    is_steep = sweep > dealii::numbers::PI / 4;
    // A steep notch needs points beyond the first cells of the arc, to turn the rays upwards.
    const unsigned int n = has_flank || !is_steep ? n_arc_cells : 2 * n_arc_cells;
    for (unsigned int i = 0; i <= n; ++i)
      outline.emplace_back(root + root_radius * (1 - std::cos(sweep * i / n)),
                           root_radius * std::sin(sweep * i / n));
    if (!has_flank)
      return;
    const Point start = outline.back();
    const double length = (radius - start[0]) / std::cos(half_angle);
    const double first = root_radius * sweep / n;
    const auto fractions = graded_fractions(cells_to_span(length, first), first / length);
    for (std::size_t i = 1; i < fractions.size(); ++i)
      outline.push_back(start +
                        fractions[i] * length * Point(std::cos(half_angle), std::sin(half_angle)));
  }

  MirroredMesh::Grid make_fan() const {
    const std::size_t last = outline.size() - 1;
    const std::size_t on_axis = is_steep ? n_arc_cells : last;
    double top = outline.back()[1] + (is_steep ? root : 0);
    if (is_steep && top > half_length - radius / 10)
      top = half_length;
    const unsigned int n_layers =
        std::max(4U, cells_to_span(root, outline[0].distance(outline[1])));

    MirroredMesh::Grid fan(outline.size());
    for (std::size_t i = 0; i <= last; ++i) {
      const Point end = i <= on_axis ? Point(0, top * i / on_axis)
                                     : Point(radius * (i - on_axis) / (last - on_axis), top);
      const double first = outline[i].distance(outline[i == 0 ? 1 : i - 1]);
      for (const double fraction : graded_fractions(n_layers, first / end.distance(outline[i])))
        fan[i].push_back(outline[i] + fraction * (end - outline[i]));
    }
    return fan;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(
    Geometry, NotchedBar, "notched bar",
    "a round bar with a V-notch, and the boundaries bottom, top and surface.")
} // namespace
} // namespace Embrittle
