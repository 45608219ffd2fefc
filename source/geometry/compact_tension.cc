#include "extrusion.h"
#include "sizes.h"

#include <deal.II/grid/manifold_lib.h>

namespace Embrittle {
namespace {

/// The origin is on the load line, in the plane of the crack. The notch is that of the specimens of
/// Thomas et al. (2003), scaled with the width. In 3D the mesh is the half with z > 0.
template <int dim>
class CompactTension : public Geometry<dim> {
  using Point = MirroredMesh::Point;

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Geometry/Compact tension/Width", "38.1", "mm", Range::positive(),
                              "W, from the load line to the back face.");
    parameters.declare_number("Geometry/Compact tension/Crack length", "19.05", "mm",
                              Range::positive(), "From the load line, between 0.3 W and 0.95 W.");
  }

  explicit CompactTension(const Parameters &parameters)
      : width(parameters.number("Geometry/Compact tension/Width")),
        crack_length(parameters.number("Geometry/Compact tension/Crack length")),
        notch_end(std::min(scaled(15.2), crack_length - 0.04 * width)),
        thickness(dim == 2 ? 1
                           : parameters.number_if_set("Geometry/Thickness").value_or(width / 2)) {
    require_dimension(parameters, {"plane strain", "plane stress", "3d"});
    require_share(parameters, "Geometry/Compact tension/Crack length", crack_length, {0.3, 0.95},
                  "Width", width);
  }

  MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                             double /*crack_cell_size*/) const override {
    MeshNames<dim> names = {
        {{"surface", {0}}, {"upper pin", {1}}, {"lower pin", {2}}, {"crack", {3}}},
        {},
        {},
        {"upper pin", "lower pin"}};
    if constexpr (dim == 2) {
      create_section(mesh);
    } else {
      dealii::Triangulation<2> section;
      create_section(section);
      extrude(section, grid_lines({0, thickness / 2}, width / 12), 4, 0, mesh);
      names.boundaries["middle"] = {4};
      for (const unsigned int id : {1, 2}) {
        mesh.set_all_manifold_ids_on_boundary(id, id);
        const dealii::Point<3> centre(0, (id == 1 ? 1 : -1) * pin_centre()[1], 0);
        mesh.set_manifold(id, dealii::CylindricalManifold<3>(dealii::Point<3>(0, 0, 1), centre));
      }
    }
    return names;
  }

  Fixture fixture() const override { return {{}, "", std::vector<std::string>(dim - 2, "middle")}; }

  bool is_unbreakable(const dealii::Point<dim> &point) const override {
    return point[0] < arm_end();
  }

  std::optional<Ligament<dim>> ligament() const override {
    const double rest = width - crack_length, area = rest * (dim == 2 ? 1 : thickness / 2);
    const double clearance = std::min(crack_length - notch_end, rest);
    const auto ahead = dealii::Point<dim>::unit_vector(0);
    return Ligament<dim>{crack_length * ahead, ahead, crack_length, rest, area, clearance};
  }

  /// ASTM E1820.
  std::optional<double> stress_intensity(const double force, const double length) const override {
    const double a = std::min(length / width, 0.999);
    return force / thickness / std::sqrt(width) * (2 + a) *
           (0.886 + a * (4.64 + a * (-13.32 + a * (14.72 - 5.6 * a)))) / std::pow(1 - a, 1.5);
  }

  /// The lower bound of Merkle and Corten (1974).
  std::optional<double> reference_stress(const NominalLoads<dim> &loads,
                                         const double length) const override {
    const double rest = width - length, arm = 2 * length / rest + 1;
    return std::abs(loads.force) / (thickness * rest * (std::hypot(arm, 1) - arm));
  }

  /// ASTM E1820.
  std::optional<LoadLine<dim>> load_line(const double length) const override {
    const double a = std::min(length / width, 0.999);
    const double series =
        2.1630 + a * (12.219 + a * (-20.065 + a * (-0.9925 + a * (20.609 - 9.9314 * a))));
    LoadLine<dim> line = {
        {}, std::pow((1 + a) / (1 - a), 2) * series, 2 + 0.522 * (1 - a), 1 + 0.76 * (1 - a)};
    line.gauge[0][1] = -scaled(1.9);
    line.gauge[1][1] = scaled(1.9);
    return line;
  }

private:
  double width, crack_length, notch_end, thickness;

  double scaled(const double millimetres) const { return millimetres * width / 38.1; }
  Point pin_centre() const { return {0, 0.355 * width}; }
  double pin_radius() const { return 0.125 * width; }
  double arm_end() const { return 0.2 * width; }

  void create_section(dealii::Triangulation<2> &mesh) const {
    make_blocks().create(mesh, 0, crack_length);
    for (const auto &face : mesh.active_face_iterators())
      if (face->at_boundary() && std::abs(face->center()[1]) < 1e-9 * width)
        face->set_boundary_id(3);
    for (const unsigned int id : {1, 2})
      for (const auto &face : MirroredMesh::attach_circle(
               mesh, id == 1 ? pin_centre() : -pin_centre(), pin_radius(), id))
        face->set_boundary_id(id);
  }

  MirroredMesh make_blocks() const {
    const double size = width / (dim == 2 ? 20 : 12), top = 0.6 * width, left = -0.25 * width;
    const double step = scaled(3.8), taper = notch_end - scaled(1.5);
    const double low = scaled(1.9), high = scaled(4.95);
    const auto columns =
        grid_lines({0, step, arm_end(), taper, notch_end, crack_length, width}, size);
    const auto from = [&](const double x) {
      return std::vector(std::find(columns.begin(), columns.end(), x), columns.end());
    };
    const auto rows = grid_lines({high, top}, size);

    MirroredMesh builder;
    MirroredMesh::Grid along_notch;
    for (const double x : from(step))
      along_notch.push_back(
          {{x, scaled(0.95) * std::clamp((notch_end - x) / (notch_end - taper), 0.0, 1.0)},
           {x, low}});
    builder.add_block(along_notch);
    builder.add_rectangle(columns, grid_lines({low, high}, size));
    builder.add_rectangle(from(arm_end()), rows);

    std::vector<Point> around_pin;
    for (auto x = columns.begin(); *x < arm_end(); ++x)
      around_pin.emplace_back(*x, high);
    for (const double y : rows)
      around_pin.emplace_back(arm_end(), y);
    for (const Point &corner : {Point(left, top), Point(left, scaled(9.4)), Point(0, high)}) {
      const Point start = around_pin.back();
      const auto fractions = grid_lines({0, 1}, 1.3 * size / corner.distance(start));
      for (std::size_t i = 1; i < fractions.size(); ++i)
        around_pin.push_back(start + fractions[i] * (corner - start));
    }
    MirroredMesh::Grid ring;
    for (const Point &outer : around_pin) {
      const auto ray = outer - pin_centre();
      const Point inner = pin_centre() + pin_radius() / ray.norm() * ray;
      ring.push_back({inner, inner + (outer - inner) / 4, inner + (outer - inner) * 0.6, outer});
    }
    builder.add_block(ring);
    return builder;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(
    Geometry, CompactTension, "compact tension",
    "the standard specimen, with the boundaries upper pin, lower pin, "
    "crack and surface. Its pins turn freely, and the material around them is unbreakable.")
} // namespace
} // namespace Embrittle
