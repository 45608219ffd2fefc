#include "block_mesh.h"

namespace Embrittle {
namespace {
template <int dim>
class CrackedPlate : public Geometry<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    BlockMesh<dim>::declare_parameters(parameters, "Geometry/Cracked plate");
    parameters.declare_number("Geometry/Cracked plate/Crack length", "0.5", "mm", Range::positive(),
                              "The length of the slit.");
  }

  explicit CrackedPlate(const Parameters &parameters)
      : block(parameters, "Geometry/Cracked plate"),
        crack_length(parameters.number("Geometry/Cracked plate/Crack length")),
        is_axisymmetric(parameters.choice("Dimension") == "axisymmetric") {
    if (crack_length >= block.extent[0])
      parameters.fail("Geometry/Cracked plate/Crack length",
                      "the slit would cut the plate in two. Make it shorter than the Width, " +
                          format_number(block.extent[0]) + " mm.");
  }

  MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                             const double crack_cell_size) const override {
    return block.create(mesh, crack_cell_size, crack_length);
  }

  std::optional<Ligament<dim>> ligament() const override {
    const double length = block.extent[0] - crack_length;
    Ligament<dim> result{block.extent / 2,
                         {},
                         crack_length,
                         length,
                         length * (dim == 3 ? block.extent[dim - 1] : 1),
                         std::min({crack_length, length, block.extent[1] / 2})};
    if (is_axisymmetric) // a penny-shaped crack
      result.area *= dealii::numbers::PI * (block.extent[0] + crack_length);
    result.tip[0] = crack_length;
    result.direction[0] = 1;
    return result;
  }

private:
  BlockMesh<dim> block;
  double crack_length;
  bool is_axisymmetric;
};

EMBRITTLE_REGISTER_TEMPLATE(Geometry, CrackedPlate, "cracked plate",
                            "a box with a slit from the left at half height, whose faces are the "
                            "boundary crack.")
} // namespace
} // namespace Embrittle
