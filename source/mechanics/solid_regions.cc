#include "solid_regions.h"

#include <embrittle/discretization/places.h>
#include <embrittle/materials/crack_model.h>
#include <embrittle/materials/principal_axes.h>

#include "definite_part.h"
#include "discretization/tensor_fields.h"
#include "materials/principal_stress.h"
#include "materials/tension_split.h"

#include <deal.II/lac/full_matrix.h>

#include <cfloat>

namespace Embrittle {

template <int dim>
void SolidRegions<dim>::declare_parameters(Parameters &parameters) {
  Registry<Model>::declare_list(parameters, Region::path, "elastic",
                                "The constitutive model. May differ by region, as in 'elastic; "
                                "weld: mine', with a plugin's law.");
  parameters.declare_choice(
      "Material/Strains", {"automatic", "small", "finite"},
      "With 'finite', the body thins, necks and turns, and a Pressure follows "
      "its surface. Automatic is 'finite' if any region is plastic.");
  parameters.declare_choice("Material/Check tangent", {"false", "true"},
                            "Whether each step compares the Model's tangent with finite "
                            "differences. The difference goes to the column tangent_error.");
}

template <int dim>
bool SolidRegions<dim>::are_needed(const Parameters &parameters) {
  const auto entries = parameters.list(Region::path);
  if (entries.empty())
    parameters.fail_as_missing(Region::path);
  const auto [region, name] = split_assignment(entries[0]);
  const auto first = Registry<Model>::create_named(parameters, Region::path, name, parameters);
  return entries.size() > 1 || !region.empty() || !first->is_hookean() ||
         parameters.choice("Material/Check tangent") == "true" || have_finite_strains(parameters);
}

template <int dim>
bool SolidRegions<dim>::have_finite_strains(const Parameters &parameters) {
  if (const std::string choice = parameters.choice("Material/Strains"); choice != "automatic")
    return choice == "finite";
  const auto entries = parameters.list(Region::path);
  return std::any_of(entries.begin(), entries.end(), [&](const std::string &entry) {
    return Registry<Model>::create_named(parameters, Region::path, split_assignment(entry).second,
                                         parameters)
        ->is_plastic();
  });
}

template <int dim>
SolidRegions<dim>::SolidRegions(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
                                const bool has_tension_split)
    : parameters(context.parameters), discretization(context.discretization),
      elasticity(elasticity), has_tension_split(has_tension_split) {
  const Specimen<dim> &specimen = discretization.specimen;
  for (const std::string &entry : parameters.list(Region::path)) {
    const auto [place, name] = split_assignment(entry);
    std::size_t number = 0;
    while (number < regions.size() && comparable(regions[number].name) != comparable(name))
      ++number;
    if (number == regions.size())
      regions.emplace_back(context, name);
    model_by_region.push_back({specimen.region_in_use(Region::path, place), Expression(number)});
  }

  const bool breaks = can_break(parameters);
  is_driven_by_principal_stress =
      breaks && Registry<CrackModel>::create(parameters.choice("Fracture/Model"), parameters)
                    ->is_driven_by_principal_stress();
  for (Region &region : regions) {
    if (breaks && !region.model->follows_split() && !has_tension_split &&
        parameters.choice("Fracture/Split") != "none")
      parameters.fail("Fracture/Split", "the Material/Model '" + region.name +
                                            "' cannot take this split. Set 'tension' or 'none'.");
    is_plastic = is_plastic || region.model->is_plastic();
    add_state(context, region);
  }
  has_potential = is_plastic && std::all_of(regions.begin(), regions.end(), [](const Region &r) {
                    return r.model->is_plastic() || r.model->is_hookean();
                  });
  if (!accepted_state.empty()) {
    context.state.add("relaxation rate", State<dim>::Kind::history, accepted_relaxation_rate);
    context.state.add("largest stress norm", largest_stress_norm);
    if (has_tension_split)
      tensile_work.emplace(context.state);
  }
  if (parameters.choice("Material/Check tangent") == "true")
    largest_tangent_error = 0;
}

template <int dim>
void SolidRegions<dim>::add_state(const ProblemContext<dim> &context, Region &region) {
  using Kind = typename State<dim>::Kind;
  // Returns whether to offer it as a field.
  const auto add = [&](const std::string &name) {
    const bool is_new = accepted_state.count(name) == 0;
    if (std::count(region.accepted.begin(), region.accepted.end(), &accepted_state[name]) > 0)
      parameters.fail(Region::path,
                      "'" + region.name + "' adds '" + name + "' to its state twice. Rename one.");
    region.accepted.push_back(&accepted_state[name]);
    region.trial.push_back(&trial.state[name]);
    if (is_new)
      context.state.add(name, region.model->is_plastic() ? Kind::strain : Kind::history,
                        accepted_state[name]);
    return is_new && name[0] != '_';
  };
  for (const std::string &name : region.model->scalar_names)
    if (add(name))
      context.fields.offer(name, Layout::points, trial.state[name]);
  for (const std::string &name : region.model->tensor_names)
    for (int s = 0; s < n_strain_components<dim>; ++s)
      if (add(name + "_" + component_name(s)))
        offer_component(context.fields, name, s, *region.trial.back());
}

template <int dim>
void SolidRegions<dim>::setup() {
  for (Region &region : regions)
    region.points.clear();
  const auto numbers = formulas_by_cell(discretization, model_by_region);
  for (std::size_t p = 0; p < discretization.n_points(); ++p)
    regions[static_cast<std::size_t>(numbers[discretization.cell_of_point(p)]->at_time(0))]
        .points.push_back(p);
  for (PointVector &component : trial.strain)
    component.assign(discretization.n_points(), 0);
  trial.degradation.assign(discretization.n_points(), 1);
  for (const Region &region : regions)
    region.check_properties();
  is_new_mesh = true;
  reject_step();
}

template <int dim>
void SolidRegions<dim>::initialise() {
  for (auto &entry : accepted_state)
    std::fill(entry.second.begin(), entry.second.end(), 0.0);
  for (const Region &region : regions) {
    const typename Model::PointState state = region.model->initial_input().state;
    for (const std::size_t p : region.points)
      Region::store(state, region.accepted, p);
  }
  reject_step();
}

template <int dim>
void SolidRegions<dim>::read_properties(const bool at_start) {
  Fields<dim> &fields = discretization.fields();
  temperature = fields[at_start ? "initial_temperature" : "temperature"].at_points();
  concentration = fields["concentration"].at_points();
  for (double &value : concentration)
    value = std::max(value, 0.0);
  for (Region &region : regions)
    region.read_properties(at_start ? std::nullopt : std::optional(time), is_new_mesh);
}

template <int dim>
void SolidRegions<dim>::read_inputs() {
  read_properties(false);
  if (std::exchange(is_new_mesh, false))
    make_admissible();
}

template <int dim>
void SolidRegions<dim>::begin_step(const double new_time, const double new_step) {
  time = new_time;
  step = new_step;
  relaxation_rate.assign(accepted_relaxation_rate.size(), 0);
}

template <int dim>
template <typename Work>
void SolidRegions<dim>::for_each_point(const Work &work) {
  share_errors(discretization.communicator, [&] {
    for (const Region &region : regions) {
      typename Model::Input input = region.model->initial_input();
      for (const std::size_t p : region.points) {
        input.strain = tensor_at(trial.strain, p);
        input.degradation = trial.degradation[p];
        input.elastic = {elasticity.lambda[p], elasticity.mu[p]};
        input.temperature = temperature[p];
        input.concentration = concentration[p];
        input.time = time;
        input.step = step;
        input.position = discretization.points[p];
        region.load(p, input);
        work(region, p, input);
      }
    }
  });
}

template <int dim>
void SolidRegions<dim>::make_admissible() {
  typename Model::PointState state;
  for_each_point([&](const Region &region, const std::size_t p, const auto &input) {
    state = input.state;
    region.model->make_admissible(input, state);
    Region::store(state, region.accepted, p);
    Region::store(state, region.trial, p);
  });
}

template <int dim>
void SolidRegions<dim>::respond(Stiffness *stiffness) {
  typename Model::Output output;
  constexpr double least_hardening = 1e-5; // of the shear modulus, in the tangent alone
  PointVector squares(discretization.n_points());
  for_each_point([&](const Region &region, const std::size_t p, auto &input) {
    input.needs_tangent = stiffness != nullptr;
    region.evaluate(input, output, trial.is_elastic);
    if (is_driven_by_principal_stress && !region.model->follows_split()) {
      const auto values = PrincipalAxes<dim>(output.stress / input.degradation).values;
      output.driving_energy =
          principal_stress_energy(*std::max_element(values.begin(), values.end()), input.elastic);
    }
    const double in_tension = has_tension_split ? tension_share(output.stress) : 1;
    if (!is_driven_by_principal_stress && !region.model->follows_split())
      output.driving_energy *= in_tension;
    if (tensile_work && !trial.is_elastic)
      output.driving_work =
          tensile_work->share_of(output.driving_work, p, in_tension, output.driving_energy);
    Region::store(output.state, region.trial, p);
    trial.strain[2][p] = input.strain[2];
    elasticity.driving_energy[p] = output.driving_energy;
    elasticity.driving_work[p] = output.driving_work;
    elasticity.energy_density[p] = output.stored_energy;
    squares[p] = input.degradation * input.elastic.mu * input.strain.norm_square();
    if (is_plastic)
      elasticity.plastic_work_density[p] = output.plastic_work;
    // Without hardening nothing resists along the flow, and a step would have no length.
    for (int s = 0; is_plastic && s < n_strain_components<dim>; ++s)
      output.tangent[s][s] += least_hardening * input.degradation * input.elastic.mu;
    if (stiffness != nullptr && !has_potential)
      output.tangent = definite_part(output.tangent);
    for (int s = 0, entry = 0; s < n_strain_components<dim>; ++s) {
      elasticity.stress[s][p] = output.stress[s];
      for (int t = 0; stiffness != nullptr && t <= s; ++t)
        stiffness->entries[entry++][p] = output.tangent[s][t];
    }
  });
  strain_energy = discretization.integral(squares);
}

template <int dim>
PointTensors<dim> SolidRegions<dim>::strain_under(const PointTensors<dim> &stress,
                                                  const PointVector &lambda,
                                                  const PointVector &mu) {
  constexpr int size = n_strain_components<dim>;
  read_properties(true);
  PointTensors<dim> strain = stress;
  typename Model::Output output;
  dealii::FullMatrix<double> compliance(size);
  for_each_point([&](const Region &region, const std::size_t p, const auto &here) {
    typename Model::Input input = region.model->initial_input();
    input.elastic = {lambda[p], mu[p]};
    input.temperature = here.temperature;
    input.position = here.position;
    input.properties = here.properties;
    region.model->evaluate(input, output);
    for (int i = 0; i < size * size; ++i)
      compliance(i / size, i % size) = output.tangent[i / size][i % size];
    compliance.gauss_jordan();
    for (int s = 0; s < size; ++s) {
      strain[s][p] = 0;
      for (int t = 0; t < size; ++t)
        strain[s][p] += compliance(s, t) * stress[t][p];
    }
  });
  return strain;
}

template <int dim>
void SolidRegions<dim>::accept_step() {
  if (largest_tangent_error)
    check_tangents();
  if (accepted_state.empty())
    return;
  for (auto &[name, values] : accepted_state)
    values = trial.state[name];
  accepted_relaxation_rate = relaxation_rate;
  if (tensile_work)
    tensile_work->accept_step();
  PointVector stresses(discretization.n_points());
  for (std::size_t p = 0; p < stresses.size(); ++p)
    stresses[p] = tensor_at(elasticity.stress, p).norm();
  largest_stress_norm = std::max(largest_stress_norm, stress_norm(stresses));
}

template <int dim>
void SolidRegions<dim>::reject_step() {
  trial.is_elastic = false;
  if (tensile_work)
    tensile_work->reject_step();
  for (const auto &[name, values] : accepted_state)
    trial.state[name] = values;
}

template <int dim>
std::optional<PointTensors<dim>> SolidRegions<dim>::plastic_strain() const {
  PointTensors<dim> strain;
  for (int s = 0; s < n_strain_components<dim>; ++s) {
    const auto found = accepted_state.find("plastic_strain_" + component_name(s));
    if (found == accepted_state.end())
      return std::nullopt;
    strain[s] = found->second;
  }
  return strain;
}

template <int dim>
double SolidRegions<dim>::stress_norm(const PointVector &magnitudes) const {
  PointVector energies(magnitudes.size());
  for (std::size_t p = 0; p < energies.size(); ++p)
    energies[p] = magnitudes[p] * magnitudes[p] / elasticity.mu[p];
  return std::sqrt(discretization.integral(energies));
}

/// The stress of a step of no length tells how much has relaxed. The change of that rate from step
/// to step is the error of a first-order formula, and is zero if time plays no part.
template <int dim>
double SolidRegions<dim>::wanted_step() {
  if (accepted_state.empty() || step == 0)
    return infinity;
  PointVector errors(discretization.n_points()), stresses(errors.size()),
      step_errors(errors.size()), deviators(errors.size());
  typename Model::Output timed, instant;
  for_each_point([&](const Region &region, const std::size_t p, auto &input) {
    input.needs_tangent = false;
    input.needs_step_error = true;
    region.evaluate(input, timed, trial.is_elastic);
    input.step = 0;
    region.evaluate(input, instant, trial.is_elastic);
    relaxation_rate[p] = (instant.stress - timed.stress).norm() / step;
    errors[p] = step * (relaxation_rate[p] - accepted_relaxation_rate[p]);
    deviators[p] = deviator_of(timed.stress).norm();
    step_errors[p] = timed.step_error;
    stresses[p] = instant.stress.norm();
  });
  const double error = stress_norm(errors);
  const double scale = std::max(stress_norm(stresses), largest_stress_norm);
  step_error = is_plastic ? discretization.integral(step_errors) /
                                (discretization.integral(deviators) + DBL_MIN)
                          : 0;
  constexpr double rounding = 1e-9, noise = 1e-3; // of the stress, and of its own rounding errors
  return error > rounding * scale + noise * std::sqrt(elasticity.rounding_energy())
             ? step * std::sqrt(parameters.number("Time/Precision") * scale / error)
             : infinity;
}

template <int dim>
void SolidRegions<dim>::check_tangents() {
  constexpr double harmless = 1e-4, largest_shown = 1e9; // a row holds finite numbers only
  std::pair<double, std::size_t> worst = {0, 0};         // the error, and the number of the model
  typename Model::Output output;
  for_each_point([&](const Region &region, std::size_t /*point*/, auto &input) {
    region.evaluate(input, output, trial.is_elastic); // for the out-of-plane strain
    worst = std::max(worst, {tangent_error(*region.model, input), &region - regions.data()});
  });
  MPI_Comm communicator = discretization.communicator;
  largest_tangent_error =
      std::min(dealii::Utilities::MPI::max(worst.first, communicator), largest_shown);
  const std::size_t culprit = dealii::Utilities::MPI::max(
      worst.first >= *largest_tangent_error ? worst.second : 0, communicator);
  if (*largest_tangent_error > harmless)
    parameters.warn("Material/Check tangent",
                    "the tangent of '" + regions[culprit].name + "' is not the derivative of its " +
                        "stress, which slows Newton's method. See the column tangent_error.");
}

template class SolidRegions<2>;
template class SolidRegions<3>;
} // namespace Embrittle
