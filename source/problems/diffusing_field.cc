#include <embrittle/discretization/places.h>
#include <embrittle/problems/diffusing_field.h>

#include "backward_formula.h"
#include "discretization/deformation.h"
#include "discretization/local_formulas.h"
#include "discretization/tensor_fields.h"
#include "enthalpy.h"
#include "field_errors.h"

namespace Embrittle {

template <int dim>
void DiffusingField<dim>::declare_section(Parameters &parameters, const std::string &section,
                                          const std::string &unit) {
  const auto declare = [&](const std::string &name, const std::string &value_unit,
                           const Range &range, const std::string &description) {
    parameters.declare_assignments(section + "/" + name, "", value_unit, range, of_space_and_time,
                                   description);
    parameters.allow_field(section + "/" + name, local_temperature);
  };
  declare("Diffusivity", "mm^2/s", Range::positive(), "Turns this field on. May differ by region.");
  parameters.declare_assignments(section + "/Initial value", "0", unit, {}, of_space,
                                 "At t = 0. May differ by region.");
  declare("Source", (unit.empty() ? "1" : unit) + "/s", {}, "Made per time. May differ by region.");
  declare("Boundary value", unit, {}, "Prescribed values, as in 'left: 1'.");
  declare("Boundary inflow", trim(unit + " mm/s"), {},
          "Fluxes into the body. Boundaries without a boundary condition are sealed.");
}

namespace {
template <int dim>
typename DiffusingField<dim>::Equation read_section(const Specimen<dim> &specimen,
                                                    const Parameters &parameters,
                                                    const std::string &section) {
  typename DiffusingField<dim>::Equation equation;
  equation.conductivity = specimen.values_by_region(section + "/Diffusivity");
  equation.initial = specimen.values_by_region(section + "/Initial value");
  equation.source = specimen.values_by_region(section + "/Source");
  equation.prescribed = specimen.values_by_place(section + "/Boundary value");
  equation.inflow = specimen.values_by_boundary(section + "/Boundary inflow");
  const bool is_used = !equation.source.empty() || !equation.prescribed.empty() ||
                       !equation.inflow.empty() ||
                       parameters.text(section + "/Initial value") != "0";
  if (is_used && equation.conductivity.empty())
    parameters.fail_as_missing(section + "/Diffusivity");
  return equation;
}
} // namespace

template <int dim>
DiffusingField<dim>::DiffusingField(const ProblemContext<dim> &context, const std::string &name,
                                    const std::string &section)
    : DiffusingField(context, name,
                     read_section(context.discretization.specimen, context.parameters, section)) {}

template <int dim>
DiffusingField<dim>::DiffusingField(const ProblemContext<dim> &context, const std::string &name,
                                    Equation given_equation)
    : CoupledProblem<dim>(context, 1), equation(std::move(given_equation)), name(name),
      surface(context.discretization, SurfaceIntegrator<dim>::Areas::deformed),
      prescribed(context.discretization, 1, equation.prescribed) {
  if (equation.conductivity.empty())
    return;
  AssertDimension(equation.transfer.size(), equation.ambient.size());
  State<dim> &state = context.state;
  state.add_iterate(State<dim>::Kind::nodal, field);
  state.add(name, State<dim>::Kind::nodal, accepted);
  state.add("older " + name, State<dim>::Kind::nodal, older);
  state.add("last step of " + name, last_step);
  errors = std::make_shared<FieldErrors<dim>>(context, name, *this, equation, coefficients.capacity,
                                              coefficients.conductivity);
  if (Enthalpy<dim>::is_needed(equation.capacity, name))
    enthalpy =
        std::make_shared<Enthalpy<dim>>(context.discretization, state, name, equation.capacity);
  context.fields.offer(name, Layout::nodes, field);
  context.fields
      .offer_computed("initial_" + name, Layout::nodes,
                      [&] {
                        return initial_values_at_nodes(
                            this->discretization,
                            or_else(this->discretization, 0, equation.initial), true);
                      })
      .shown = Shown::nowhere;
  if (context.discretization.deformation)
    anisotropy = std::make_shared<Anisotropy<dim>>();
  this->system.field_operator =
      anisotropy ? make_anisotropic_operator(context.discretization, coefficients.conductivity,
                                             *anisotropy)
                 : make_scalar_operator(context.discretization, coefficients.conductivity, nullptr);
}

template <int dim>
void DiffusingField<dim>::setup() {
  if (errors->has_started == 0)
    field = accepted = older = initial_values_at_nodes(
        this->discretization, or_else(this->discretization, 0, equation.initial));
  if (enthalpy)
    enthalpy->setup(accepted, older, errors->has_started != 0);
  prescribed.setup();
  inflow_faces = surface.faces_by_entry(equation.inflow);
  transfer_faces = surface.faces_by_entry(equation.transfer);
  this->system.is_fixed = prescribed.is_fixed;
  this->solver.reset();
  given = coefficients = {};
  is_new_mesh = true;
}

template <int dim>
void DiffusingField<dim>::check() const {
  for (const Values *values : {&equation.prescribed, &equation.inflow, &equation.transfer})
    for (const PlacedValue<dim> &entry : *values)
      require_not_empty(this->discretization, entry.place);
}

template <int dim>
void DiffusingField<dim>::read_coefficients(const bool is_new_time) {
  const Discretization<dim> &discretization = this->discretization;
  const auto read = [&](const Values &values, PointVector &result) {
    if (is_new_mesh || (is_new_time ? may_change(values) : use_fields(values)))
      result = values_at_points(discretization, values, time);
  };
  read(equation.capacity.empty() ? everywhere(discretization, Expression(1)) : equation.capacity,
       given.capacity);
  read(equation.conductivity, given.conductivity);
  read(or_else(discretization, 0, equation.source), given.source);
  given.decay.resize(discretization.n_points());
  is_new_mesh = false;
  coefficients = given;
  adjust(coefficients);
  if (anisotropy)
    *anisotropy = discretization.deformation->conductance();
  share_errors(discretization.communicator, [&] {
    for (std::size_t p = 0; p < discretization.n_points(); ++p)
      if (!(coefficients.capacity.at(p) > 0 && coefficients.conductivity.at(p) > 0 &&
            coefficients.decay.at(p) >= 0 && std::isfinite(coefficients.source.at(p))))
        throw InputError("The coefficients of '" + name + "' are out of range at " +
                         format_point(discretization.points[p]) + ". Keep the capacity and the " +
                         "conductivity above 0, the decay at least 0, and the source finite.");
  });
}

template <int dim>
void DiffusingField<dim>::begin_step(const double new_time, const double new_step) {
  time = new_time;
  step = new_step;
  read_coefficients(true);
  errors->begin_step(time, step, transfer_faces);
  if (step == 0) { // so that a formula that cannot be evaluated is found before the run
    prescribed.values(time);
    update_system();
  }
}

template <int dim>
NodalVector DiffusingField<dim>::surface_inflow() const {
  return load_on_faces(this->discretization, surface, equation.inflow, inflow_faces, time);
}

template <int dim>
void DiffusingField<dim>::add_surface_terms() {
  LocalFormulas<dim> local(this->discretization, Layout::nodes);
  local.prepare(equation.transfer);
  local.prepare(equation.ambient);
  NodalVector conductance(field.size());
  share_errors(this->discretization.communicator, [&] {
    for (std::size_t e = 0; e < transfer_faces.size(); ++e) {
      const auto transfer = [&](const std::size_t face, const FacePoint<dim> &point) {
        return local.on_face(equation.transfer[e].value, face, point, time);
      };
      const auto gain = [&](const std::size_t face, const FacePoint<dim> &point) {
        return transfer(face, point) * local.on_face(equation.ambient[e].value, face, point, time);
      };
      surface.integrate(transfer_faces[e], transfer, conductance, 1, 0);
      surface.integrate(transfer_faces[e], gain, residual, 1, 0);
    }
  });

  // An inflow may fall steeply with the field, as radiation does.
  const NodalVector inflow = surface_inflow(), unshifted = field;
  const double shift = use_fields(equation.inflow)
                           ? 1e-6 * this->discretization.nodes().largest_magnitude(field, 1) + 1e-12
                           : 0;
  for (double &value : field)
    value += shift;
  const NodalVector shifted = shift > 0 ? surface_inflow() : inflow;
  field = unshifted;
  for (std::size_t i = 0; i < field.size(); ++i) {
    residual[i] += inflow[i] - conductance[i] * field[i];
    this->system.nodal_term[i] += std::max(conductance[i], 0.0) +
                                  (inflow[i] > shifted[i] ? (inflow[i] - shifted[i]) / shift : 0);
  }
}

/// What is stored is lumped at the nodes, which keeps fronts from overshooting.
template <int dim>
void DiffusingField<dim>::find_storage(const double extrapolation, NodalVector &gain,
                                       NodalVector &slope) {
  const auto lumped = [&](const PointVector &capacity) {
    NodalVector result(field.size());
    this->discretization.integrate(&capacity, nullptr, result, 1, 0);
    return result;
  };
  const NodalVector adjusted = lumped(coefficients.capacity);
  if (!enthalpy) {
    gain = slope = adjusted;
    for (std::size_t i = 0; i < field.size(); ++i) {
      slope[i] = std::max(slope[i], 0.0);
      gain[i] = slope[i] * (field[i] - accepted[i] - extrapolation * (accepted[i] - older[i]));
    }
    return;
  }
  enthalpy->follow(field, extrapolation, gain, slope);
  const NodalVector unadjusted = lumped(given.capacity);
  for (std::size_t i = 0; i < field.size(); ++i)
    if (adjusted[i] > 0 && unadjusted[i] > 0) {
      gain[i] *= adjusted[i] / unadjusted[i];
      slope[i] *= adjusted[i] / unadjusted[i];
    }
}

template <int dim>
double DiffusingField<dim>::size_of_correction() {
  const Discretization<dim> &discretization = this->discretization;
  if (!enthalpy)
    return discretization.nodes().largest_magnitude(correction, 1);
  // Within a peak of the capacity, a slight change is much heat.
  NodalVector volumes(field.size()), heat(field.size());
  for (std::size_t i = 0; i < discretization.n_cell_nodes(); ++i)
    volumes[discretization.nodes().of_cell(0)[i]] += discretization.node_volumes[i];
  for (std::size_t i = 0; i < heat.size(); ++i)
    heat[i] = std::abs(correction[i]) * (volumes[i] > 0 ? storage[i] / volumes[i] : 0);
  least_capacity =
      std::min(least_capacity, range_of(coefficients.capacity, discretization.communicator).first);
  return largest_value(heat, discretization.communicator) / least_capacity;
}

template <int dim>
void DiffusingField<dim>::update_system() {
  const Discretization<dim> &discretization = this->discretization;
  const auto [extrapolation, effective_step] = BackwardFormula(step, last_step);
  const double pace = step > 0 ? 1 / effective_step : 0;
  NodalVector gain, decay(field.size());
  find_storage(extrapolation, gain, storage);
  discretization.integrate(&coefficients.decay, nullptr, decay, 1, 0);

  // The operator sees no constant, whose rounding errors a long step would magnify.
  const double level = discretization.integral(at_points()) / discretization.volume();
  NodalVector below_level(field.size());
  this->system.nodal_term.resize(field.size());
  residual.resize(field.size());
  for (std::size_t i = 0; i < field.size(); ++i) {
    const double loss = std::max(decay[i], 0.0);
    this->system.nodal_term[i] = pace * storage[i] + loss;
    residual[i] = -pace * gain[i] - loss * field[i];
    below_level[i] = level - field[i];
  }
  this->system.field_operator->add_product(below_level, residual);
  discretization.integrate(&coefficients.source, nullptr, residual, 1, 0);
  add_surface_terms();
  discretization.nodes().condense(residual, 1);
}

template <int dim>
double DiffusingField<dim>::solve(const typename CoupledProblem<dim>::Accuracy accuracy) {
  if (step == 0)
    return 0;
  const NodeSpace &nodes = this->discretization.nodes();
  constexpr double forcing = 1e-3,
                   last_correction = 1e-5; // the coefficients lag, so more is wasted
  constexpr unsigned int most_iterations = 50;
  const NodalVector before = field;
  for (unsigned int iteration = 0;; ++iteration) {
    const NodalVector values = prescribed.values(time);
    for (std::size_t i = 0; i < field.size(); ++i)
      field[i] = prescribed.is_fixed[i] != 0 ? values[i] : field[i];
    nodes.complete(field, 1);
    read_coefficients(false);
    update_system();
    this->solver.solve(residual, correction, {std::max(accuracy.reduction, forcing)});
    const double error = size_of_correction();
    if (enthalpy)
      enthalpy->restrain(correction);
    std::transform(field.begin(), field.end(), correction.begin(), field.begin(), std::plus<>());
    // The error is far below the last correction.
    const double size = errors->scale();
    if (!accuracy.is_final() || error <= std::max(accuracy.tolerance, last_correction) * size)
      return size > 0 ? nodes.largest_difference(field, before) / size : 0;
    if (iteration == most_iterations)
      throw NoConvergence("the iteration for the " + name + " did not converge");
  }
}

template <int dim>
void DiffusingField<dim>::accept_step() {
  errors->accept_step();
  if (enthalpy) {
    enthalpy->follow(field, 0, residual, storage);
    enthalpy->accept_step();
  }
  older = std::exchange(accepted, field);
  last_step = step;
}

template <int dim>
void DiffusingField<dim>::reject_step() {
  field = accepted;
}

template <int dim>
double DiffusingField<dim>::wanted_step() const {
  if (step == 0)
    return infinity;
  const double ratio = last_step > 0 ? step / last_step : 0;
  NodalVector expected(field.size());
  for (std::size_t i = 0; i < field.size(); ++i)
    expected[i] = accepted[i] + ratio * (accepted[i] - older[i]);
  return std::min(
      step_for_shape(),
      errors->wanted_step(this->discretization.nodes().largest_difference(field, expected),
                          last_step > 0 ? 2 : 1));
}

/// A field that is solved before the displacement flows in the shape that the step starts from.
template <int dim>
double DiffusingField<dim>::step_for_shape() const {
  constexpr double tolerated = 10; // times the precision, as a share of the conductance
  constexpr double even = 1e-6;    // of the field: a smaller range drives no flux
  const auto [lowest, highest] = range();
  if (!anisotropy || highest - lowest <= even * std::abs(highest))
    return infinity;
  const Anisotropy<dim> now = this->discretization.deformation->conductance();
  typename Discretization<dim>::Gradient slopes;
  this->discretization.evaluate(field, 1, 0, nullptr, &slopes);
  PointVector before(slopes[0].size()), change(before.size());
  for (std::size_t p = 0; p < before.size(); ++p) {
    const dealii::Tensor<1, dim> slope = tensor_at(slopes, p);
    before[p] = slope * anisotropy->at(p) * slope;
    change[p] = std::abs(slope * now.at(p) * slope - before[p]);
  }
  return step * tolerated * this->parameters.number("Time/Precision") *
         this->discretization.integral(before) / this->discretization.integral(change);
}

template <int dim>
void DiffusingField<dim>::limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) const {
  errors->limit_sizes(sizes);
}

template <int dim>
PointVector DiffusingField<dim>::at_points() const {
  PointVector values;
  this->discretization.evaluate(field, 1, 0, &values, nullptr);
  return values;
}

template class DiffusingField<2>;
template class DiffusingField<3>;
} // namespace Embrittle
