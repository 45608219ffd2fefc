#include "mirrored_mesh.h"

namespace Embrittle {
namespace {

/// The gauge length of a tensile test. Its ends are a little thicker, as ASTM E8 allows, so that it
/// necks at its middle.
template <int dim>
class RoundBar : public Geometry<dim> {
  using Point = MirroredMesh::Point;
  static std::string path(const std::string &name) { return "Geometry/Round bar/" + name; }

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(path("Diameter"), "6", "mm", Range::positive(), "At the middle.");
    parameters.declare_number(path("Length"), "30", "mm", Range::positive(),
                              "The gauge length, from y = 0.");
    parameters.declare_number(path("Taper"), "0.005", "", Range::closed(0, 0.2),
                              "The share by which the diameter grows from the middle to each end.");
  }

  explicit RoundBar(const Parameters &parameters)
      : radius(parameters.number(path("Diameter")) / 2),
        half_length(parameters.number(path("Length")) / 2),
        taper(parameters.number(path("Taper"))) {
    require_dimension(parameters, {"axisymmetric"});
    constexpr double longest = 1000; // diameters
    if (half_length > longest * radius)
      parameters.fail(path("Length"), "it is over a thousand diameters. Check the units.");
  }

  MeshNames<dim> create_mesh([[maybe_unused]] dealii::Triangulation<dim> &mesh,
                             const double crack_cell_size) const override {
    if constexpr (dim == 2) {
      const Spacing spacing = spacing_for(crack_cell_size);
      const double neck = std::min(radius / 2, half_length);
      std::vector<double> rows = grid_lines({0, neck}, spacing.in_neck);
      for (const double row :
           grid_lines({neck, std::min(2 * neck, half_length), half_length}, 2 * spacing.across))
        if (row > rows.back())
          rows.push_back(row);
      MirroredMesh::Grid grid;
      for (const double column : grid_lines({0, radius}, spacing.across)) {
        grid.emplace_back();
        for (const double row : rows)
          grid.back().emplace_back(column * (1 + taper * row / half_length), row);
      }
      MirroredMesh builder;
      builder.add_block(grid);
      builder.create(mesh, half_length, -infinity);
      name_faces_of_bar(mesh, half_length);
    }
    return {{{"surface", {0}}, {"bottom", {1}}, {"top", {2}}}, {}, {}, {}};
  }

private:
  struct Spacing {
    double across, in_neck;
  };

  double radius, half_length, taper;

  /// A neck draws its cells out, so they start short. But a crack needs square ones, of a size that
  /// halving brings to its own.
  Spacing spacing_for(const double crack_cell_size) const {
    const double largest = radius / 4;
    if (crack_cell_size >= largest)
      return {2 * largest, largest};
    const double size = std::ldexp(crack_cell_size, std::ilogb(largest / crack_cell_size));
    return {size, size};
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Geometry, RoundBar, "round bar",
                            "a smooth tensile bar, with the boundaries bottom, top and surface.")
} // namespace
} // namespace Embrittle
