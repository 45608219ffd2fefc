// A further field: oxygen, which diffuses in from a surface and lowers the toughness. Its steps,
// cells, checkpoints and output come with DiffusingField. See oxygen.prm.

#include <embrittle/problems/diffusing_field.h>

using namespace Embrittle;

template <int dim>
class Oxygen : public DiffusingField<dim> {
  using Base = DiffusingField<dim>;

public:
  static void declare_parameters(Parameters &parameters) {
    Base::declare_section(parameters, "Oxygen", "wt ppm");
    parameters.declare_number("Oxygen/Halving content", "100", "wt ppm", Range::positive(),
                              "The content that halves the fracture energy.");
    parameters.declare_number("Oxygen/Crack factor", "1", "", Range::closed(1, 1e6),
                              "How much faster it diffuses in broken material.");
  }

  explicit Oxygen(const ProblemContext<dim> &context)
      : Base(context, "oxygen", "Oxygen"),
        halving_content(context.parameters.number("Oxygen/Halving content")),
        crack_factor(context.parameters.number("Oxygen/Crack factor")) {}

  std::optional<PointVector> toughness_factor() const override {
    PointVector factors = this->at_points();
    for (double &value : factors)
      value = 1 / (1 + std::max(value, 0.0) / halving_content);
    return factors;
  }

protected:
  void adjust(typename Base::Coefficients &coefficients) const override {
    const PointVector phi = this->fields["phase_field"].at_points();
    for (std::size_t p = 0; p < phi.size(); ++p)
      coefficients.conductivity[p] *= 1 + (crack_factor - 1) * std::pow(phi[p], 8);
  }

private:
  const double halving_content, crack_factor;
};
EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, Oxygen, "oxygen", "")
