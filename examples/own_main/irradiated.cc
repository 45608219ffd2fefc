// A program of your own, with a source of hydrogen in the diffusion problem. It keeps the command
// line, adaptivity, restart and studies. See irradiated.prm.

#include <embrittle/problems/problems.h>
#include <embrittle/program.h>

using namespace Embrittle;

template <int dim>
class IrradiatedDiffusion : public Diffusion<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    Diffusion<dim>::declare_parameters(parameters);
    parameters.declare_formula("Hydrogen/Production rate", "0", "wt ppm/s", Range::non_negative(),
                               of_space_and_time, "The hydrogen that transmutation makes.");
  }

  explicit IrradiatedDiffusion(const ProblemContext<dim> &context)
      : Diffusion<dim>(context), rate(context.parameters.formula("Hydrogen/Production rate")) {
    this->activate(context);
  }

protected:
  double source(const dealii::Point<dim> &point, const double time) const override {
    return rate(point, time);
  }

private:
  Expression rate;
};

int main(int argc, char *argv[]) {
  replace_problem<Diffusion, IrradiatedDiffusion>();
  return run_program(argc, argv);
}
