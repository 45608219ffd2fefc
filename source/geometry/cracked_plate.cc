#include "box.h"

namespace Embrittle {
namespace {
template <int dim>
class CrackedPlate : public Box<dim> {
  using Box<dim>::extent;
  using Box<dim>::slit_length;

public:
  static void declare_parameters(Parameters &parameters) {
    Box<dim>::declare_extent(parameters, "Geometry/Cracked plate");
    parameters.declare_number("Geometry/Cracked plate/Crack length", "0.5", "mm", Range::positive(),
                              "The length of the slit.");
  }

  explicit CrackedPlate(const Parameters &parameters)
      : Box<dim>(parameters, "Geometry/Cracked plate"),
        is_axisymmetric(parameters.choice("Dimension") == "axisymmetric") {
    slit_length = parameters.number("Geometry/Cracked plate/Crack length");
    if (slit_length >= extent[0])
      parameters.fail("Geometry/Cracked plate/Crack length",
                      "the slit would cut the plate in two. Make it shorter than the Width, " +
                          format_number(extent[0]) + " mm.");
  }

  std::optional<Ligament<dim>> ligament() const override {
    const double length = extent[0] - slit_length;
    Ligament<dim> result{extent / 2,
                         {},
                         slit_length,
                         length,
                         length * (dim == 3 ? extent[dim - 1] : 1),
                         std::min({slit_length, length, extent[1] / 2})};
    if (is_axisymmetric) // a penny-shaped crack
      result.area *= dealii::numbers::PI * (extent[0] + slit_length);
    result.tip[0] = slit_length;
    result.direction[0] = 1;
    return result;
  }

private:
  bool is_axisymmetric;
};

EMBRITTLE_REGISTER_TEMPLATE(Geometry, CrackedPlate, "cracked plate",
                            "a box with a slit from the left at half height, whose faces are the "
                            "boundary crack.")
} // namespace
} // namespace Embrittle
